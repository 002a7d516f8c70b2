# Why do some of the paper's claims fail on the workloads of paper.yaml?
#
# Each pair differs in one property. Unlike that suite, these were chosen after seeing its results.
name: paper-causes

workloads:
  # Does a stream come back to a page while it is still cached? 786,432 requests are two laps.
  - {name: one pass, type: stream, footprint: 192MiB, arrays: 2, written_arrays: 1, mpki: 32}
  - name: two passes
    phase: 786432
    programs:
      [&grid {type: stream, footprint: 16MiB, arrays: 2, written_arrays: 1, mpki: 32},
       *grid, *grid, *grid, *grid, *grid, *grid, *grid, *grid, *grid, *grid, *grid]
  # Do the same pages stay hot?
  - {name: steady, type: zipf, footprint: 128MiB, run_lines: 16, mpki: 27}
  - {name: drifting, type: zipf, footprint: 128MiB, run_lines: 16, mpki: 27, drift: 4M}
  # How much of a page does a visit use?
  - {name: single lines, type: zipf, footprint: 64MiB, run_lines: 1, mpki: 21}
  - {name: long runs, type: zipf, footprint: 64MiB, run_lines: 32, mpki: 21}
  # Do hot pages lie together?
  - {name: scattered, type: zipf, footprint: 80MiB, cluster: 4KiB, mpki: 100}
  - {name: clustered, type: zipf, footprint: 80MiB, cluster: 2MiB, mpki: 100}

cache: {size: 32MiB}
in_package: {interleave: line}
run: {warmup: 32M, requests: 32M, set_sampling: 1, replicates: 1}

designs:
  - {name: Unison, scheme: unison}
  - {name: TDC, scheme: tdc}
  - {name: Alloy 1, scheme: alloy}
  - {name: Alloy 0.1, scheme: alloy, fill_probability: 0.1}
  - {name: Banshee}
  - {name: 2 MiB pages, page_size: 2MiB, sampling_coeff: 0.001}

figures:
  - {name: causes, type: bars, y: speedup, points: off_bytes_per_instruction, mean: false}
