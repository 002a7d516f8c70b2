# How does Banshee compare with the other designs, on workloads of the kinds that its paper used?
#
# The paper's traces are not public. Each generated workload below stands for a kind of program, and
# is not that program. Its parameters come from what the paper says of the kind, and from round
# figures for such programs' size and misses per 1,000 instructions; none was fitted to a result.
# Where nothing is known (skew, share of writes) the generator's default stays.
#
# Sizes and lengths are 1/32 of the paper's: a copy of 2 MiB here is a program of 64 MiB there.
# docs/paper.md compares the results with the paper's, and lists the companion studies.
name: paper

workloads:
  # Graph analytics. The paper gives no sizes; these are 2.5 to 3 times the cache.
  - {name: graph-rank, type: graph, algorithm: pagerank, scale: 20}
  - {name: graph-search, type: graph, algorithm: bfs, scale: 20}
  # Jumps between neighbour lists, as triangle counting does.
  - {name: graph-walk, type: graph, algorithm: random-walk, scale: 20}
  # Updates a vector for each vertex, as matrix factorisation does.
  - {name: graph-vectors, type: graph, algorithm: random-walk, scale: 18, vertex_bytes: 256}

  # One program on each of the 16 cores.
  # Like lbm: reads one grid and writes another, so a page is used whole and then left.
  - name: stream-large
    programs:
      - &large {type: stream, footprint: 12MiB, arrays: 2, written_arrays: 1, mpki: 32, copies: 16}
  # Like bwaves: a solver that reads several arrays for each that it writes.
  - name: stream-solver
    programs:
      - &solver {type: stream, footprint: 6MiB, arrays: 4, written_arrays: 1, mpki: 19, copies: 16}
  # Like libquantum: updates one vector again and again, and all copies just fit.
  - name: stream-fits
    programs:
      - &fits {type: stream, footprint: 2MiB, arrays: 1, written_arrays: 1, mpki: 25, copies: 16}
  # Like omnetpp: small objects on a heap, with no spatial locality.
  - name: sparse-heap
    programs:
      - &heap {type: zipf, footprint: 4MiB, run_lines: 1, mpki: 21, copies: 16}
  # Like milc: one small field of each large record, and all records equally often.
  - name: sparse-even
    programs:
      - &even {type: zipf, footprint: 16MiB, alpha: 0, run_lines: 3, mpki: 26, copies: 16}
  # Like mcf: follows pointers through the largest footprint, and misses the most.
  - name: pointers
    programs:
      - &pointers {type: zipf, footprint: 40MiB, run_lines: 2, mpki: 68, copies: 16}
  # Like soplex: rows of a sparse matrix, so long runs.
  - name: rows
    programs:
      - &rows {type: zipf, footprint: 8MiB, run_lines: 16, mpki: 27, copies: 16}
  # Like gcc: a small working set with middling locality.
  - name: compact
    programs:
      - &compact {type: zipf, footprint: 2MiB, run_lines: 8, mpki: 16, copies: 16}

  # The paper's three mixes, kind for kind. Weights follow mpki, so that all cores advance equally.
  - name: mix-a
    programs:
      - &fits2 {<<: *fits, copies: 2, weight: 25}
      - &pointers2 {<<: *pointers, copies: 2, weight: 68}
      - &rows2 {<<: *rows, copies: 2, weight: 27}
      - &even2 {<<: *even, copies: 2, weight: 26}
      - &solver2 {<<: *solver, copies: 2, weight: 19}
      - &large2 {<<: *large, copies: 2, weight: 32}
      - &heap2 {<<: *heap, copies: 2, weight: 21}
      - &compact2 {<<: *compact, copies: 2, weight: 16}
  - name: mix-b
    programs:
      - *fits2
      - *pointers2
      - *rows2
      - *even2
      - *large2
      - *heap2
      - {<<: *solver2, footprint: 14MiB, mpki: 10, weight: 10} # like GemsFDTD
      - {<<: *compact2, mpki: 4, weight: 4} # like bzip2
  - name: mix-c
    programs:
      - *pointers2
      - *rows2
      - *even2
      - *solver2
      - *compact2
      - *large2
      - {<<: *solver2, footprint: 4MiB, mpki: 15, weight: 15} # like leslie3d
      - {<<: *solver2, footprint: 12MiB, mpki: 5, weight: 5} # like cactusADM

cache: {size: 32MiB}
system: {llc: 256KiB}
# A generator is one stream; 16 cores that run apart would load the channels evenly.
in_package: {interleave: line}
# The paper's 100 billion instructions are 2 billion requests at 20 for each 1,000.
run: {warmup: 32M, requests: 32M, set_sampling: 4, replicates: 3}

designs:
  - {name: Unison, scheme: unison}
  - {name: TDC, scheme: tdc}
  - {name: Alloy 1, scheme: alloy}
  - {name: Alloy 0.1, scheme: alloy, fill_probability: 0.1}
  - {name: Banshee}
  - {name: CacheOnly, scheme: cacheonly}

figures:
  - {name: speedup, type: bars, y: speedup, points: mpki, size: two_columns}
  - {name: in-package-traffic, type: traffic, x: workload, series: design, memory: in, size: two_columns}
  - {name: off-package-traffic, type: traffic, x: workload, series: design, memory: off, size: two_columns}
