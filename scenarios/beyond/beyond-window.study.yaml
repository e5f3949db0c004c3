# Chen and Thapar's RT-WINDOW against C-SCAN, on their stripe of 16 disks. The bus takes no time, so only the order counts.
# Two flash drives already carry hundreds of streams, so that case has no more.
version: 1
title: RT-WINDOW against C-SCAN, then and now
scenario: beyond-today.yaml
set: { channels: { count: 4, rate: unlimited }, disks.perChannel: 4 }
vary:
  drive:
    hp-c2247 (1990s): { disks.model: hp-c2247, layout.blockSize: 128 KiB, streams.0: { rate: 3 Mbit/s, buffer: 384 KiB } }
    exos-x24: { disks.model: exos-x24 }
    cheetah-15k7: { disks.model: cheetah-15k7 }
    intel-s4500: { disks.model: intel-s4500, channels.count: 1, disks.perChannel: 2 }
  case:
    C-SCAN: { scheduler.policy: cscan }
    RT-WINDOW: { scheduler.policy: rt-window }
seeds: 3
capacity: { around: 0, explain: false, steady: false }
labels: { drive: Drive }
plots:
  - { name: capacity, x: drive, y: streams, log: y }
full:
  set: { duration: 10 min }
  seeds: 10
