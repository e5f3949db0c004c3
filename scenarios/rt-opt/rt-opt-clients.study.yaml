# Ertuğ, Kallahalla and Varman, Figs. 2 and 3: the most clients with no drop, against the buffer and against the disks.
# For real movies, add --set 'streams.0.trace=[a.dat, b.dat]'.
version: 1
title: Clients served with no drop
scenario: shared-buffer.yaml
set: { scheduler.runBlocks: 20000 }
vary:
  scheduler.policy: [rt-opt, greed-edf]
  scheduler.bufferBlocks: [32, 64, 128, 256, 512]
  disks: # a count is only where the search begins
    8: { channels.count: 8, streams.0.count: 250 }
    16: { channels.count: 16, streams.0.count: 500 }
    32: { channels.count: 32, streams.0.count: 1000 }
    64: { channels.count: 64, streams.0.count: 2000 }
exclude: # all but the two figures, and RT-OPT's small buffers on 8 disks
  - { scheduler.bufferBlocks: [32, 64, 128, 512], disks: [16, 32] }
  - { scheduler.bufferBlocks: [32, 64, 128], disks: 8, scheduler.policy: greed-edf }
  - { scheduler.bufferBlocks: 512, disks: 8 }
seeds: 3
capacity: { around: 0, explain: false, steady: false }
columns: [streams, rtOpt.bandwidthBoundClients, rtOpt.bufferBoundClients, capacity.utilization.disk]
labels:
  streams: Clients served
  disks: Disks
  scheduler.bufferBlocks: Buffer (blocks)
  rtOpt.bandwidthBoundClients: Bandwidth bound (clients)
  rtOpt.bufferBoundClients: Bound for min(D, M) disks (clients)
plots:
  - { name: buffer, x: scheduler.bufferBlocks, y: streams, where: { disks: 64 } }
  - { name: disks, x: disks, y: streams, where: { scheduler.bufferBlocks: 256 } }
  - { name: scaling, x: disks, y: streams, where: { scheduler.policy: rt-opt, scheduler.bufferBlocks: [32, 64, 128, 256] } }
full:
  set: { scheduler.runBlocks: 50000 }
  exclude: []
  seeds: 10 # the paper says "several"
