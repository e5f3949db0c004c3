# How the clients on 64 disks and 256 buffers move with the start of a run, on which the paper is silent, and its length.
version: 1
title: Clients served under other readings of the experiment
scenario: shared-buffer.yaml
set: { scheduler.runBlocks: 20000, streams.0.count: 2000 }
vary:
  reading:
    drops count after 3 s: { warmup: 3 s }
    runs a quarter as long: { scheduler.runBlocks: 5000 }
  scheduler.policy: [rt-opt, greed-edf]
seeds: 3
capacity: { around: 0, explain: false, steady: false }
labels: { streams: Clients served }
plots:
  - { name: clients, x: reading, xLabel: '', y: streams }
full:
  set: { scheduler.runBlocks: 50000 }
  vary:
    reading:
      drops count after 3 s: { warmup: 3 s }
      runs a quarter as long: { scheduler.runBlocks: 12500 }
  seeds: 10
