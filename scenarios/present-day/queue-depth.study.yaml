# What a drive's own queue does to the order that the host chose. docs/queues.md has the results.
version: 1
title: Streams carried against the depth of the drives' queues
scenario: sata-server
set: { duration: 30 s }
vary:
  load:
    streams alone: {}
    beside a backup: { background: [{ random: true, size: 64 KiB, outstanding: 128 }] }
  scheduler.policy: [cscan, edf, rt-window]
  disks.queueDepth: 1..32:x2
seeds: 3
capacity: { around: 0, explain: false, steady: false }
labels: { disks.queueDepth: Queue depth }
plots:
  - { name: capacity, x: disks.queueDepth, y: streams, facet: load, log: x }
full:
  set: { duration: 10 min }
  seeds: 10
