version: 1
description: HD video from four 24 TB drives, each on its own SATA link and with a queue of 32
duration: 1 min
warmup: 5 s
channels:
  link: sata-600
disks:
  count: 4
  model: exos-x24
scheduler:
  policy: edf
layout:
  blockSize: 512 KiB
streams:
  - { count: 120, rate: 8 Mbit/s, buffer: 1.5 MiB }
expect:
  - { value: realtime.missed, equals: 0 }
