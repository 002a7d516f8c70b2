# What do Banshee's policy, sampling coefficient, ways and page-table updates each cost or gain?
#
# The sensitivity studies of the paper, on the workloads and the scaled system of paper.yaml.
name: paper-banshee
workloads: paper

cache: {size: 32MiB}
system: {llc: 256KiB}
in_package: {interleave: line}
run: {warmup: 32M, requests: 32M, set_sampling: 4, replicates: 2}

designs:
  - {name: LRU, policy: lru, sampling_coeff: 1}
  - {name: No sampling, sampling_coeff: 1, adaptive_sampling: false}
  - {name: Banshee}
  - {name: TDC, scheme: tdc}
  - {name: Sampling, sampling_coeff: [0.01, 0.1, 1]}
  - {name: Ways, ways: [1, 2, 4, 8]}
  - {name: Flush cost, flush_cost: [10us, 20us, 40us]}

figures:
  - name: policies
    type: bars
    x: design
    y: speedup
    points: in_bytes_per_instruction
    mean: only
    where: {design: [LRU, No sampling, Banshee, TDC]}
  - {name: flush-cost, type: bars, series: cache.flush_cost, y: flush_overhead, where: {design: Flush cost}}
  - {name: sampling-miss-rate, type: bars, x: cache.sampling_coeff, y: miss_rate, mean: only,
     where: {design: Sampling}}
  - {name: sampling-traffic, type: traffic, x: cache.sampling_coeff, memory: in, mean: only,
     where: {design: Sampling}}
  - {name: ways, type: bars, x: cache.ways, y: miss_rate, mean: only, where: {design: Ways}}
