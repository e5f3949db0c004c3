# Other readings of how disk and bus overlap in section 4.4, and the arbitrations that it suggests. Five tracks a request.
version: 1
title: Three disks under other readings of the bus
scenario: shared-bus.yaml
vary:
  bus:
    as built: {}
    reads on while waiting: { channels.maxOutstanding: 2 }
    transfer after the read: { disks.transfer: after-media }
    no buffer: { disks.transfer: unbuffered, streams.0.count: 18 }
    round-robin: { channels.arbitration: round-robin }
    time-slice: { channels.arbitration: time-slice, channels.slice: 4 ms }
    tdm: { channels.arbitration: tdm, channels.slice: 4 ms }
  deadlines:
    not deferred: { streams.0.deadlinePeriods: 1 }
    deferred: { streams.0.deadlinePeriods: 2 }
seeds: 2
capacity: { around: 0, explain: false, steady: false }
plots:
  - { name: capacity, x: bus, xLabel: '', y: streams, over: min }
full:
  seeds: 20
  set: { duration: 70000 s }
