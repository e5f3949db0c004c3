version: 1
description: 96 cameras kept for 30 days and 8 operators on eight 20 TB drives in RAID 6, one of which is being rebuilt
duration: 1 min
channels:
  link: sata-600
disks:
  count: 8
  # The capacity is the question's. The other figures are those of exos-x24.
  model:
    kind: datasheet
    capacity: 20 TB
    rpm: 7200
    heads: 20
    outerRate: 285 MB/s
    innerRate: 130 MB/s
    trackToTrackSeek: 0.23 ms
    averageSeek: 8 ms
    fullSeek: 17 ms
    writeSettle: 0.4 ms
    cacheSize: 512 MB
    writeCache: true
array:
  level: raid6
  replaced: [2]
scheduler:
  policy: mq-deadline
layout:
  blockSize: 512 KiB
streams:
  - { name: cameras, count: 96, rate: 4 Mbit/s, records: true, retention: 30 d, segment: 10 s }
  - { name: operators, count: 8, rate: 4 Mbit/s, speed: 4, jumpEvery: 30 s, buffer: 4 MiB }
variants:
  defaults: {}
  large-stripe-cache: { array.stripeCache: 8192 }
  yielding: { array.stripeCache: 8192, array.rebuild.policy: deadline }
  nine-disks: { disks.count: 9 }
expect:
  - { value: array.lostRequests, equals: 0 }
  - { value: groups.cameras.glitches, equals: 0 }
