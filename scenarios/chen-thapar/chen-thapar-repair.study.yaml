# spindle sweep chen-thapar-repair --out repair
version: 1
title: Capacity with the paper's tokens and with their repair
description: What it costs to close the starvation of docs/token-fairness.md, under RT-WINDOW, where the bus is the limit
scenario: chen-thapar-server
vary:
  server:
    8 popular disks: { disks.model: hp-c2247, disks.perChannel: 8, streams.0.buffer: 512 KiB }
    8 fast disks: { disks.model: ibm-dfhs, disks.perChannel: 8, streams.0.buffer: 384 KiB }
  channels.access: [read-tokens, fair-tokens]
seeds: 3
# The four buses carry about 190 streams, and a search from above ends its failing runs early.
capacity: { hint: 190, around: 0, explain: false, steady: false }
labels:
  server: Each channel has
plots:
  - { name: capacity, x: server, y: streams }
full:
  # A run of the paper is 500 movies, which is this long with 165 streams.
  set:
    duration: 5.5 h
    streams.0.movies.length: { min: 100 min, max: 120 min }
  seeds: 6
