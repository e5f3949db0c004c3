version: 1
description: A disk fails and returns, and the bus is reset; with striping every viewer loses blocks
duration: 10 s
channels:
  access: read-tokens
disks:
  perChannel: 4
streams:
  - count: 12
timeline:
  - { at: 2 s, do: fail-disk, disk: 1, for: 3 s }
  - { at: 7 s, do: reset-channel, for: 250 ms }
expect:
  # Twelve streams ask for 34 blocks a second, a quarter of them from the failed disk.
  - { value: realtime.failed, atLeast: 24, atMost: 36 }
  - { never: { state: stalled } }
