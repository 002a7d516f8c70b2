# What do Alloy and Banshee gain from sending some of their hits off-package (BATMAN)?
#
# The workloads and the scaled system of paper.yaml. Balancing runs on every set, so all designs do.
name: paper-balancing
workloads: paper

cache: {size: 32MiB}
system: {llc: 256KiB}
in_package: {interleave: line}
run: {warmup: 32M, requests: 32M, set_sampling: 1, replicates: 1}

designs:
  - {name: Alloy 0.1, scheme: alloy, fill_probability: 0.1}
  - {name: Alloy 0.1 balanced, scheme: alloy, fill_probability: 0.1, balance: true}
  - {name: Banshee}
  - {name: Banshee balanced, balance: true}

figures:
  - {name: balancing, type: bars, y: speedup, size: two_columns}
