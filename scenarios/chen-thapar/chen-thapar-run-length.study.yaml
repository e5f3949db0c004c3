# spindle sweep chen-thapar-run-length --out run-length
version: 1
title: Capacity in runs of another length
description: A longer run meets worse bunches of streams, so fewer streams pass it with no miss. Compare chen-thapar-popular
scenario: chen-thapar-server
vary:
  disks.model: [hp-c2247]
  disks.perChannel: [4]
  streams.0.buffer: [512 KiB]
  system:
    plain: { channels.access: direct, scheduler.policy: cscan }
    rt: { channels.access: read-tokens, scheduler.policy: rt-window }
  duration: [4 min]
seeds: 3
# The four buses carry about 190 streams, and a search from above ends its failing runs early.
capacity: { hint: 190, around: 0, explain: false, steady: false }
labels:
  disks.model: Drive
  disks.perChannel: Disks a channel
  streams.0.buffer: Buffer a stream
plots:
  - { name: capacity, x: duration, y: streams }
full:
  # The paper's own length is in chen-thapar-popular.
  set:
    streams.0.movies.length: { min: 100 min, max: 120 min }
  vary:
    duration: [4 min, 60 min]
  seeds: 6
