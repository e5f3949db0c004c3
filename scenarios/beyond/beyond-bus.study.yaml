# Chen and Thapar's unfair bus and their read tokens, with eight drives that can fill it. SCSI grants the bus by fixed
# priority and SAS in turn; the last case asks what today's link would do with the old rule. The stripe runs along one
# link and then the other, because the tokens gain only where a bunch of streams can crowd one bus.
version: 1
title: The shared bus and read tokens, then and now
scenario: beyond-today.yaml
set: { channels.count: 2, layout.stripeOrder: along }
vary:
  drive:
    ibm-dfhs (1990s):
      disks.model: ibm-dfhs
      channels: { count: 2, rate: 20 MB/s, arbitration: priority }
      layout.blockSize: 128 KiB
      streams.0: { rate: 3 Mbit/s, buffer: 384 KiB }
    exos-x24: { disks.model: exos-x24 }
    cheetah-15k7: { disks.model: cheetah-15k7 }
    intel-s4500: { disks.model: intel-s4500 }
  case:
    plain: {}
    read tokens: { channels.access: read-tokens }
    plain, by priority: { channels.arbitration: priority }
columns: [streams, disks.6.busWaitMs.mean, disks.7.busWaitMs.mean, capacity.utilization.channel]
seeds: 3
capacity: { hint: 376, around: 0, explain: false, steady: false }
labels: { drive: Drive }
plots:
  - { name: capacity, x: drive, y: streams, log: y }
full:
  set: { duration: 10 min }
  seeds: 10
