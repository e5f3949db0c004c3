# spindle sweep chen-thapar-fast --out fast
version: 1
title: Capacity against buffer, with fast drives
description: Chen and Thapar's Fig. 7. Plain SCSI with C-SCAN, read tokens with C-SCAN (fair), and read tokens with RT-WINDOW (rt)
scenario: chen-thapar-server
vary:
  disks.model: [ibm-dfhs]
  disks.perChannel: [4, 8]
  system:
    plain: { channels.access: direct, scheduler.policy: cscan }
    fair: { channels.access: read-tokens, scheduler.policy: cscan }
    rt: { channels.access: read-tokens, scheduler.policy: rt-window }
  streams.0.buffer: [256 KiB, 384 KiB, 512 KiB, 768 KiB, 1024 KiB]
# The short form spends its time on the points that the paper's text speaks of.
exclude:
  - { system: [fair, rt], streams.0.buffer: 768 KiB }
  - { system: fair, streams.0.buffer: 256 KiB }
seeds: 3
# The four buses carry about 190 streams, and a search from above ends its failing runs early.
capacity: { hint: 190, around: 0, explain: false, steady: false }
labels:
  disks.model: Drive
  disks.perChannel: Disks a channel
  streams.0.buffer: Buffer a stream
plots:
  - { name: capacity, x: streams.0.buffer, y: streams, facet: disks.perChannel }
full:
  # A run of the paper is 500 movies, which is this long with 165 streams.
  set:
    duration: 5.5 h
    streams.0.movies.length: { min: 100 min, max: 120 min }
  seeds: 6
  vary:
    streams.0.buffer: [256 KiB, 384 KiB, 512 KiB, 640 KiB, 768 KiB, 896 KiB, 1024 KiB]
  exclude: []
