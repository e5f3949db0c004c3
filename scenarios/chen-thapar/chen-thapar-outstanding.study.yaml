# spindle sweep chen-thapar-outstanding --out outstanding
version: 1
title: Capacity of plain SCSI with one request at a disk
description: Chen and Thapar fix the limit at 2 for their own protocol, and do not say that plain SCSI has it too
scenario: chen-thapar-server
set: { channels.maxOutstanding: 1 }
vary:
  disks.model: [hp-c2247]
  system:
    plain: { channels.access: direct, scheduler.policy: cscan }
  disks.perChannel: [4, 8]
  streams.0.buffer: [512 KiB, 1024 KiB]
exclude:
  - { disks.perChannel: 8, streams.0.buffer: 1024 KiB }
seeds: 3
# The four buses carry about 190 streams, and a search from above ends its failing runs early.
capacity: { hint: 190, around: 0, explain: false, steady: false }
labels:
  disks.model: Drive
  disks.perChannel: Disks a channel
  streams.0.buffer: Buffer a stream
plots:
  - { name: capacity, x: streams.0.buffer, y: streams }
full:
  # A run of the paper is 500 movies, which is this long with 130 streams.
  set:
    duration: 7 h
    streams.0.movies.length: { min: 100 min, max: 120 min }
  seeds: 6
  exclude: []
