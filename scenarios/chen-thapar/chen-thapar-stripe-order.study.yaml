# spindle sweep chen-thapar-stripe-order --out stripe-order
version: 1
title: Capacity when a stripe alternates between the channels
description: Chen and Thapar give no order for the stripe. In this one, a bunch of streams does not stay on one bus
scenario: chen-thapar-server
set: { layout.stripeOrder: across }
vary:
  disks.model: [hp-c2247, ibm-dfhs]
  streams.0.buffer: [384 KiB, 512 KiB, 1024 KiB]
  system:
    plain: { channels.access: direct, scheduler.policy: cscan }
    fair: { channels.access: read-tokens, scheduler.policy: cscan }
    rt: { channels.access: read-tokens, scheduler.policy: rt-window }
  disks.perChannel: [3, 8, 15]
# What is left are the points of Figs. 6b, 7b and 8 that the paper's text speaks of.
exclude:
  - { disks.model: hp-c2247, streams.0.buffer: 384 KiB }
  - { disks.model: hp-c2247, disks.perChannel: 3 }
  - { disks.model: ibm-dfhs, streams.0.buffer: 512 KiB }
  - { disks.model: ibm-dfhs, disks.perChannel: 15 }
  - { disks.model: ibm-dfhs, system: fair }
  - { disks.perChannel: [3, 15], system: [plain, fair] }
  - { streams.0.buffer: 1024 KiB, system: [plain, fair] }
  - { streams.0.buffer: 1024 KiB, disks.perChannel: [3, 15] }
seeds: 3
# The four buses carry about 190 streams, and a search from above ends its failing runs early.
capacity: { hint: 190, around: 0, explain: false, steady: false }
labels:
  disks.model: Drive
  disks.perChannel: Disks a channel
  streams.0.buffer: Buffer a stream
plots:
  - { name: capacity, x: disks.perChannel, y: streams, facet: disks.model }
full:
  # A run of the paper is 500 movies, which is this long with 165 streams.
  set:
    duration: 5.5 h
    streams.0.movies.length: { min: 100 min, max: 120 min }
  seeds: 6
