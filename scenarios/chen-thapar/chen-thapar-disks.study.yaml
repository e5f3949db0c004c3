# spindle sweep chen-thapar-disks --out disks
version: 1
title: Capacity against disks a channel
description: Chen and Thapar's Fig. 8. Popular drives have 512 KiB of buffer a stream, and fast ones 384 KiB
scenario: chen-thapar-server
vary:
  disks.model: [hp-c2247, ibm-dfhs]
  streams.0.buffer: [384 KiB, 512 KiB]
  system:
    plain: { channels.access: direct, scheduler.policy: cscan }
    fair: { channels.access: read-tokens, scheduler.policy: cscan }
    rt: { channels.access: read-tokens, scheduler.policy: rt-window }
  # The paper's Table 2 has 8 to 60 disks on four channels.
  disks.perChannel: 2..15
exclude:
  - { disks.model: hp-c2247, streams.0.buffer: 384 KiB }
  - { disks.model: ibm-dfhs, streams.0.buffer: 512 KiB }
  # The short form leaves 4 and 8 disks to chen-thapar-popular and chen-thapar-fast, and looks closely only at rt's knee.
  - { disks.perChannel: [4, 8, 9, 10, 11, 12, 13, 14] }
  - { disks.model: hp-c2247, disks.perChannel: [3, 5] }
  - { disks.model: ibm-dfhs, disks.perChannel: [6, 7] }
  - { system: [plain, fair], disks.perChannel: [3, 5, 6, 7] }
  - { system: fair, disks.perChannel: 2 }
seeds: 3
# The four buses carry about 190 streams, and a search from above ends its failing runs early.
capacity: { hint: 190, around: 0, explain: false, steady: false }
labels:
  disks.model: Drive
  disks.perChannel: Disks a channel
  streams.0.buffer: Buffer a stream
plots:
  - { name: popular, x: disks.perChannel, y: streams, where: { disks.model: hp-c2247 } }
  - { name: fast, x: disks.perChannel, y: streams, where: { disks.model: ibm-dfhs } }
full:
  # A run of the paper is 500 movies, which is this long with 130 streams.
  set:
    duration: 7 h
    streams.0.movies.length: { min: 100 min, max: 120 min }
  seeds: 6
  exclude:
    - { disks.model: hp-c2247, streams.0.buffer: 384 KiB }
    - { disks.model: ibm-dfhs, streams.0.buffer: 512 KiB }
