# Reddy and Wyllie 1994, Fig. 4. Each stream makes 500 requests, or 50,000 with --full.
version: 1
title: Three disks on one bus, under SCAN-EDF
scenario: shared-bus.yaml
vary:
  disks:
    one disk: { disks.perChannel: 1, background.0.every: 200 ms, streams.0.count: 15 }
    three disks: {}
  deadlines:
    not deferred: { streams.0.deadlinePeriods: 1 }
    deferred: { streams.0.deadlinePeriods: 2 }
  tracks:
    1: { layout.tracks: 1, duration: 140 s }
    2: { layout.tracks: 2, duration: 280 s }
    5: { layout.tracks: 5, duration: 700 s }
    15: { layout.tracks: 15, duration: 2100 s }
seeds: 3
capacity: { around: 0, explain: false, steady: false }
labels: { tracks: Request size (tracks) }
plots:
  - name: capacity
    x: tracks
    log: x
    y: streams
    over: min
    marks:
      - { x: 5, y: 43, label: 15 + 14 + 14 }
full:
  seeds: 20
  vary:
    tracks:
      1: { layout.tracks: 1, duration: 14000 s }
      2: { layout.tracks: 2, duration: 28000 s }
      5: { layout.tracks: 5, duration: 70000 s }
      15: { layout.tracks: 15, duration: 210000 s }
