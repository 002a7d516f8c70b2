# How close is the analytic engine to the simulator, over Banshee's main parameters?
#
# Each point is both solved and simulated, on a 64 MiB cache. Lines are the model, and points the
# simulation.
name: analytic
preset: paper

workloads:
  - {name: flat, type: zipf, footprint: 256MiB, alpha: 0.6}
  - {name: skewed, type: zipf, footprint: 256MiB, alpha: 1}

cache:
  size: 64MiB
  ways: [1, 4, 8]
  sampling_coeff: [0.01, 0.03, 0.1, 0.3, 1]
  threshold: [0, 2, 8, auto]

run:
  engine: [analytic, simulate]
  warmup: 40M
  requests: 10M

figures:
  - type: line
    name: sampling
    x: cache.sampling_coeff
    y: [miss_rate, off_bytes_per_instruction, speedup]
    series: cache.ways
  - {type: line, name: threshold, x: cache.threshold, y: [miss_rate, fills], series: cache.ways}
  - {type: heatmap, name: gap, x: cache.sampling_coeff, y: cache.threshold, z: miss_rate_gap}
  - type: line
    name: warm-up
    x: cache.sampling_coeff
    y: [warmup_needed, warmup_needed_seconds]
    series: cache.ways
    where: {run.engine: analytic}
