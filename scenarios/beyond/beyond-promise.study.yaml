# What Clockwise's test admits on one disk with a bus that takes no time, and what the same scheduler carries without it.
version: 1
title: The price of a worst-case promise, then and now
scenario: beyond-today.yaml
set:
  channels: { rate: unlimited }
  disks.perChannel: 1
  scheduler.policy: delta-l
  streams.0.buffer: 2 MiB
vary:
  drive:
    hp-c2247 (1990s): { disks.model: hp-c2247, layout.blockSize: 64 KiB, streams.0: { rate: 1.5 Mbit/s, buffer: 128 KiB } }
    exos-x24: { disks.model: exos-x24 }
    cheetah-15k7: { disks.model: cheetah-15k7 }
    intel-s4500: { disks.model: intel-s4500 }
  case:
    promised: { admission: delta-l }
    carried: { admission: none }
seeds: 3
capacity: { around: 0, explain: false, steady: false }
labels: { drive: Drive }
plots:
  - { name: capacity, x: drive, y: streams, log: y }
full:
  set: { duration: 10 min }
  seeds: 10
