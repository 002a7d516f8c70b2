# Which of Banshee's knobs matters most?
#
# Saltelli's design gives Sobol indices with intervals, in sensitivity.csv. The analytic engine
# solves its 256 x (6 + 2) points for each workload; docs/answers.md explains the indices.
name: sensitivity

samples: {method: saltelli, count: 256}

workloads:
  - {name: skewed, type: zipf, footprint: 1GiB, alpha: 0.9}
  - {name: sparse, type: zipf, footprint: 1GiB, alpha: 0.6, run_lines: 2}

cache:
  size: [128MiB, 256MiB, 512MiB]
  ways: [1, 2, 4, 8]
  page_size: [1KiB, 2KiB, 4KiB, 8KiB]
  sampling_coeff: {log_uniform: [0.01, 1]}
  tag_buffer_entries: [256, 1024, 4096]
  flush_cost: {uniform: [10us, 40us]}

run: {engine: analytic}
