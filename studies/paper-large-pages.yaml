# Does Banshee gain from 2 MiB pages on graph workloads?
#
# The graphs and the scaled system of paper.yaml. A page cannot be scaled with the cache, which holds
# only 16 large ones here, against the paper's 512.
name: paper-large-pages
workloads: {from: paper, only: [graph-rank, graph-search, graph-walk, graph-vectors]}

cache: {size: 32MiB}
system: {llc: 256KiB}
in_package: {interleave: line}
run: {warmup: 32M, requests: 32M, set_sampling: 1, replicates: 3}

designs:
  - {name: Banshee}
  - {name: 2 MiB pages, page_size: 2MiB, sampling_coeff: 0.001}

figures:
  - {name: large-pages, type: bars, y: speedup, points: miss_rate}
