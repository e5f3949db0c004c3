# Reddy and Wyllie 1994, section 4.4: what the other two disks carry as the one of highest priority is given more.
version: 1
title: Streams left to the two lower disks
scenario: shared-bus.yaml
set:
  streams.1: { disk: 2, rate: 150 KiB/s, release: aligned, deadlinePeriods: 2, whenLate: skip }
  streams.0.count: 20
vary:
  streams.1.count: 14..20
seeds: 3
capacity: { around: 0, explain: false, steady: false }
labels: { streams.1.count: Streams on the first disk, streams: Streams on the other two together }
plots:
  - name: others
    y: streams
    over: min
    marks:
      - { x: 15, y: 28, label: 14 + 14 }
      - { x: 16, y: 14, label: 7 + 7 }
full:
  seeds: 20
  set: { duration: 70000 s }
