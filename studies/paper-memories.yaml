# Which matters more to a DRAM cache, the latency or the bandwidth of in-package memory?
#
# The workloads and the scaled system of paper.yaml. There is one off-package channel, so the number
# of in-package channels is the ratio of the bandwidths.
name: paper-memories
workloads: paper

cache: {size: 32MiB}
system: {llc: 256KiB}
in_package: {interleave: line, latency_scale: [0.5, 0.75, 1], channels: [2, 4, 8]}
run: {warmup: 32M, requests: 32M, set_sampling: 4, replicates: 2}

designs:
  - {name: Unison, scheme: unison}
  - {name: TDC, scheme: tdc}
  - {name: Alloy 0.1, scheme: alloy, fill_probability: 0.1}
  - {name: Banshee}

figures:
  - {name: latency, type: line, x: in_package.latency_scale, series: design, mean: only}
  - {name: bandwidth, type: line, x: in_package.channels, series: design, mean: only}
