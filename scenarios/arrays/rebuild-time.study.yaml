# Each run estimates the whole rebuild from short runs across the drive.
version: 1
title: The length of a rebuild against the streams that the array carries meanwhile
scenario:
  duration: 20 s
  channels: { link: sata-600 }
  disks: { count: 4, model: exos-x24 }
  array: { level: raid5, replaced: [1], stripeCache: 4096 }
  scheduler: { policy: mq-deadline }
  layout: { blockSize: 512 KiB }
  streams: [{ rate: 8 Mbit/s, buffer: 2 MiB }]
vary:
  array.rebuild.policy: [md, deadline]
  streams.0.count: [1, 20, 40, 60, 80, 100]
seeds: 3
columns: [array.rebuild.estimatedHours, array.rebuild.estimatedMisses, realtime.responseMs.p99]
labels:
  streams.0.count: Streams
  array.rebuild.estimatedHours: Length of the rebuild (hours)
  array.rebuild.estimatedMisses: Missed deadlines in the whole rebuild
plots:
  - { name: length, x: streams.0.count, y: array.rebuild.estimatedHours, log: y }
  - { name: response, x: streams.0.count, y: realtime.responseMs.p99 }
full:
  seeds: 10
