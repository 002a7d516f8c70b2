# Where is the analytic model of Banshee wrong? Both engines, on designs and workloads that had no part
# in deriving it. The terminal gives the mean gap. It takes about half a minute.
name: analytic-errors

workloads:
  - {name: flat zipf, type: zipf, footprint: 96MiB, alpha: 0.65, run_lines: 4, write_fraction: 0.4}
  - {name: steep zipf, type: zipf, footprint: 512MiB, alpha: 1.3, run_lines: 16, cluster: 32KiB}
  - {name: stream, type: stream, footprint: 40MiB, arrays: 5, written_arrays: 2}
  - {name: bfs, type: graph, algorithm: bfs, scale: 18, vertex_bytes: 128, llc: 256KiB}
  - {name: walk, type: graph, algorithm: random-walk, scale: 18, vertex_bytes: 256, llc: 256KiB}
  - name: mix
    programs:
      - {type: zipf, footprint: 16MiB, alpha: 1, copies: 3, weight: 2}
      - {type: stream, footprint: 48MiB}

cache:
  size: 12MiB
  page_size: [2KiB, 8KiB]
  sampling_coeff: [0.02, 0.2, 0.8]
  threshold: [auto, 2]

designs:
  - {name: ways, ways: [3, 6, 32]}
  - {name: zsim, rules: zsim, ways: [2, 7]}
  - {name: counter bits, counter_bits: [3, 10]}
  - {name: fixed rate, adaptive_sampling: false, controllers: 4}

run: {engine: [analytic, simulate], warmup: 12M, requests: 4M, replicates: 1, set_sampling: 1}

figures:
  - {type: line, name: zsim-rules, x: cache.sampling_coeff, y: [miss_rate, speedup], where: {design: zsim}}
