# The grid of the benchmark's `search` section: 3,600 designs of the paper's 1 GiB cache.
cache:
  ways: [1, 2, 3, 4, 6, 8]
  page_size: [1KiB, 2KiB, 4KiB, 8KiB, 16KiB]
  sampling_coeff: [0.003, 0.006, 0.01, 0.03, 0.06, 0.1, 0.3, 1]
  threshold: [0, 1, 4, 16, auto]
  counter_bits: [6, 7, 8]
run: {warmup: 500M}
