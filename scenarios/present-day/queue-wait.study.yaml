# The servers of queue-depth, with 100 streams, whose deadlines are 1 s ahead.
version: 1
title: The worst wait against the depth of the drives' queues
scenario: sata-server
set: { streams.0.count: 100 }
vary:
  load:
    streams alone: {}
    beside a backup: { background: [{ random: true, size: 64 KiB, outstanding: 128 }] }
  scheduler.policy: [cscan, edf, rt-window]
  disks.queueDepth: 1..32:x2
seeds: 5
columns: [realtime.responseMs.mean, realtime.responseMs.max, realtime.missed, bestEffort.requests]
labels: { disks.queueDepth: Queue depth }
plots:
  - { name: worst-wait, x: disks.queueDepth, y: realtime.responseMs.max, facet: load, log: x }
  - { name: mean-wait, x: disks.queueDepth, y: realtime.responseMs.mean, facet: load, log: x }
full:
  set: { duration: 10 min }
  seeds: 10
