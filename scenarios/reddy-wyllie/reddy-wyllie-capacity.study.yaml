# Reddy and Wyllie 1994, Fig. 2. A period is 280 ms a track, so each stream makes 2,000 requests, or 50,000 with --full.
version: 1
title: Streams that one disk carries
scenario: scan-edf.yaml
vary:
  deadlines:
    not deferred: { streams.0.deadlinePeriods: 1 }
    deferred: { streams.0.deadlinePeriods: 2 }
  policy:
    EDF: { scheduler.policy: edf }
    CSCAN: { scheduler.policy: cscan }
    SCAN-EDF: { scheduler.policy: scan-edf }
    STAGEDF: { scheduler.policy: stagedf }
    PCSCAN: { scheduler.policy: pcscan }
  tracks:
    1: { layout.tracks: 1, duration: 560 s }
    2: { layout.tracks: 2, duration: 1120 s }
    5: { layout.tracks: 5, duration: 2800 s }
    15: { layout.tracks: 15, duration: 8400 s }
seeds: 3
capacity: { around: 0, explain: false, steady: false }
labels: { tracks: Request size (tracks) }
plots:
  - name: capacity
    x: tracks
    log: x
    y: streams
    facet: deadlines
    over: min
    marks:
      - { x: 1, y: 13, label: EDF 13, facet: deferred }
      - { x: 2, y: 12, label: EDF 12, facet: not deferred }
full:
  seeds: 20
  vary:
    tracks:
      1: { layout.tracks: 1, duration: 14000 s }
      2: { layout.tracks: 2, duration: 28000 s }
      5: { layout.tracks: 5, duration: 70000 s }
      15: { layout.tracks: 15, duration: 210000 s }
