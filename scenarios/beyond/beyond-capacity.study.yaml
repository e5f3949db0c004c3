# Each scheduler may spend a stream's 768 KiB in the same four ways.
version: 1
title: The capacity of one server under every scheduler
scenario: beyond-server.yaml
vary:
  scheduler:
    C-SCAN: { scheduler.policy: cscan }
    C-SCAN, one at a time: { scheduler.policy: cscan, channels.maxOutstanding: 1 }
    RT-WINDOW: { scheduler.policy: rt-window, channels.access: read-tokens }
    SCAN-EDF: { scheduler.policy: scan-edf }
    ΔL: { scheduler.policy: delta-l }
    Cyclical Plan: { scheduler.policy: cyclical-plan, streams.0.blockSize: 8 KiB }
    RT-OPT: { scheduler.policy: rt-opt, scheduler.ioTime: expected }
    ΔL, promised: { scheduler.policy: delta-l, admission: delta-l }
    Cyclical Plan, promised: { scheduler.policy: cyclical-plan, streams.0.blockSize: 8 KiB, admission: workahead }
    RT-OPT, promised: { scheduler.policy: rt-opt, admission: rt-opt }
  layout:
    striped, 128 KiB: { layout: { placement: striped, blockSize: 128 KiB }, scheduler.maxTransfer: 128 KiB }
    striped, 256 KiB: { layout.placement: striped }
    pinned, 256 KiB: {}
    pinned, 384 KiB: { layout.blockSize: 384 KiB, scheduler.maxTransfer: 384 KiB }
seeds: 3
capacity: { hint: 56, around: 0, explain: false, steady: false }
labels: { scheduler: Scheduler, layout: Placement and block }
plots:
  - { name: capacity, x: scheduler, y: streams }
full:
  set: { duration: 30 min }
  seeds: 10
