# Does any setting of Banshee beat the paper's defaults with no more storage?
#
# A study for `banshee-dse search`, on eight workloads of paper.yaml and at its scale. It takes about
# a minute. docs/search.md has the answer.
name: beat-the-defaults

workloads:
  from: paper
  only: [graph-rank, graph-walk, stream-large, stream-solver, sparse-heap, pointers, rows, mix-a]

system: {llc: 256KiB}
in_package: {interleave: line}
run: {warmup: 32M, requests: 32M, set_sampling: 4, replicates: 3}

cache:
  size: 32MiB
  ways: [1, 2, 4, 8]
  page_size: [2KiB, 4KiB, 8KiB, 16KiB]
  sampling_coeff: [0.01, 0.03, 0.1, 0.3, 1]
  threshold: [auto, 1, 2, 4, 8, 16]
  adaptive_sampling: [true, false]

search:
  maximize: speedup
  limits: [sram_bytes <= default, metadata_share <= default, page_table_bits <= default]
