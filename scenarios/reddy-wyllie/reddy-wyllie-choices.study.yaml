# How the capacities of Fig. 2 move with the aperiodic load and its rate limit, for which the paper gives no figure.
version: 1
title: Capacity under other readings of the aperiodic load
scenario: scan-edf.yaml
vary:
  reading:
    no aperiodic requests: { background: [] }
    at most 2 in 280 ms: { aperiodic.limit: 2, aperiodic.per: 280 ms }
    strict priority: { aperiodic.deadline: 0 s }
  case:
    EDF, 1 track, deferred: { scheduler.policy: edf }
    EDF, 2 tracks: { scheduler.policy: edf, layout.tracks: 2, streams.0.deadlinePeriods: 1, duration: 1120 s }
    SCAN-EDF, 1 track, deferred: {}
    SCAN-EDF, 1 track: { streams.0.deadlinePeriods: 1 }
set: { duration: 560 s }
seeds: 3
capacity: { around: 0, explain: false, hint: 13, steady: false }
plots:
  - { name: capacity, x: case, y: streams, over: min }
full:
  seeds: 20
  set: { duration: 14000 s }
  vary:
    case:
      EDF, 1 track, deferred: { scheduler.policy: edf }
      EDF, 2 tracks: { scheduler.policy: edf, layout.tracks: 2, streams.0.deadlinePeriods: 1, duration: 28000 s }
      SCAN-EDF, 1 track, deferred: {}
      SCAN-EDF, 1 track: { streams.0.deadlinePeriods: 1 }
