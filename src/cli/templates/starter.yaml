# A study to start from. `banshee-dse run FILE` sweeps it into results/NAME, NAME being the file's.
# Every list is an axis, and so is a range: {from: 0, to: 8, step: 2}. All axes are crossed.
# `banshee-dse list parameters` has every key, and `banshee-dse list studies` more examples.
format_version: 1

@ preset: paper

# For a trace of your own, put `path: my.trace.xz` in place of these keys.
workload:
  @ workload.type: zipf
  @ workload.footprint: 8MiB
  @ workload.alpha: 0.9
  @ workload.write_fraction: 0.2

# Scaled down from the paper's 1 GiB, with the footprint, so that the sweep takes seconds.
cache:
  @ cache.scheme: banshee
  @ cache.size: 2MiB
  @ cache.ways: [1, 2, 4, 8]
  @ cache.sampling_coeff: [0.1, 0.3, 1]
  @ cache.page_size: 4KiB
  @ cache.threshold: auto

run:
  @ run.engine: simulate
  @ run.requests: 1M
  @ run.warmup: 2M
  @ run.replicates: 3
  @ run.seed: 1

# Without `figures:`, they are chosen from the axes. `banshee-dse list metrics` has what y can be.
# figures:
#   - {name: ways, type: line, x: cache.ways, y: [miss_rate, speedup]}
