# Six fast disks can fill a 20 MB/s bus, and these streams nearly do. `spindle demo` runs this three ways.
# Misses come from streams that circle the stripe in a bunch, and the seed is one that makes such a bunch;
# docs/results.md has other seeds.
version: 1
description: Chen and Thapar's server near the limit of its buses, with read tokens and RT-WINDOW
seed: 2
duration: 3 min
channels:
  count: 4
  rate: 20 MB/s
  access: read-tokens
  tokens: 2
  maxOutstanding: 2
disks:
  perChannel: 6
  model: ibm-dfhs
scheduler:
  policy: rt-window
  window: 5
  threshold: 350 ms
layout:
  blockSize: 128 KiB
streams:
  - count: 186
    rate: 3 Mbit/s
    buffer: 384 KiB
