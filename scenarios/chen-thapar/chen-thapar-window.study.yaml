# spindle sweep chen-thapar-window --out window
version: 1
title: Capacity against the size of RT-WINDOW's window
description: Chen and Thapar's section 3.2 finds 3 to 5 apt, and the size of little weight. A window of 1 is EDF
scenario: chen-thapar-server
# With four popular disks a channel the disks are the limit, so their order of service counts.
set: { disks.perChannel: 4 }
vary:
  scheduler.window: [1, 3, 5]
seeds: 3
# The four buses carry about 190 streams, and a search from above ends its failing runs early.
capacity: { hint: 190, around: 0, explain: false, steady: false }
labels:
  scheduler.window: Window (requests)
plots:
  - { name: capacity, x: scheduler.window, y: streams }
full:
  # A run of the paper is 500 movies, which is this long with 130 streams.
  set:
    duration: 7 h
    streams.0.movies.length: { min: 100 min, max: 120 min }
  vary:
    scheduler.window: [1, 2, 3, 4, 5, 10]
  seeds: 6
