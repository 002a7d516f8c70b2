# The study behind the results in this folder. 'banshee-dse run' on it repeats them.
format_version: 1
program_version: 0.1.0
name: version-1
workloads:
- name: skewed
  type: zipf
  footprint: 2MiB
  mpki: 20
  alpha: 0.9
  run_lines: 8
  write_fraction: 0.2
  cluster: 4KiB
  drift: 0
  large_pages: 0
- name: both
  type: mix
  programs:
  - type: zipf
    footprint: 1MiB
    mpki: 20
    alpha: 0.9
    run_lines: 8
    write_fraction: 0.2
    cluster: 4KiB
    drift: 0
    weight: 1
    copies: 1
    large_pages: 0
  - type: stream
    footprint: 1MiB
    mpki: 20
    arrays: 3
    written_arrays: 1
    stride: 64B
    weight: 1
    copies: 1
    large_pages: 0
  phase: 0
  large_pages: 0
designs:
- name: Banshee
  cache.ways: [2, 4]
- name: Alloy
  cache.scheme: alloy
preset: paper
cache:
  scheme: banshee
  rules: paper
  policy: fbr
  size: 256KiB
  ways: 4
  page_size: 4KiB
  controllers: 1
  sampling_coeff: 0.1
  adaptive_sampling: true
  threshold: auto
  counter_bits: auto
  candidates: auto
  tag_buffer_entries: 1024
  flush_at: 0.7
  flush_cost: 20us
  footprint_fills: false
  large_ways: 0
  large_sampling_coeff: 0.001
  balance: false
  fill_probability: 1
  footprint_lines: auto
  epoch: 100ms
system:
  cores: 16
  frequency: 2.7GHz
  mlp: 4
  base_cpi: 0.5
  llc: 8MiB
in_package:
  device: paper_ddr
  channels: 4
  interleave: page
  bandwidth_scale: 1
  latency_scale: 1
  energy_pj_per_bit: auto
off_package:
  device: paper_ddr
  channels: 1
  interleave: page
  bandwidth_scale: 1
  latency_scale: 1
  energy_pj_per_bit: auto
run:
  engine: simulate
  kernel: tuned
  requests: 4000
  warmup: 2000
  replicates: 2
  seed: 1
  set_sampling: auto
figures:
- type: line
  x: cache.ways
  y: miss_rate
inputs: []
