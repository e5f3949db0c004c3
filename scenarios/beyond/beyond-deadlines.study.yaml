# Reddy and Wyllie's disk at one track a request, and present-day drives whose period is about as long.
version: 1
title: SCAN-EDF and deferred deadlines, then and now
scenario: scan-edf
set: { duration: 1 min, layout: { placement: pinned, scatter: true, blockSize: 1 MiB }, streams.0.rate: 25 Mbit/s }
vary:
  drive:
    ibm-allicat (1990s): { layout.blockSize: null, layout.tracks: 1, streams.0.rate: 150 KiB/s }
    exos-x24: { disks.model: exos-x24 }
    cheetah-15k7: { disks.model: cheetah-15k7 }
    intel-s4500: { disks.model: intel-s4500 }
  case:
    EDF, deferred: { scheduler.policy: edf }
    SCAN-EDF, deferred: {}
    SCAN-EDF, not deferred: { streams.0.deadlinePeriods: 1 }
seeds: 3
capacity: { around: 0, explain: false, steady: false }
labels: { drive: Drive }
plots:
  - { name: capacity, x: drive, y: streams, log: y }
full:
  set: { duration: 10 min }
  seeds: 10
