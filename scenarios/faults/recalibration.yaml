# Drives of the 1990s paused to recalibrate as they warmed up. `spindle compare recalibration` shows what buffer hides it.
version: 1
description: One disk pauses for 700 ms, which a small buffer cannot hide
duration: 6 s
disks:
  perChannel: 4
scheduler:
  policy: edf
streams:
  - count: 12
    buffer: 256 KiB
timeline:
  - { at: 2 s, do: recalibrate, disk: 2, for: 700 ms }
expect:
  - { event: { state: recalibrating }, before: { state: stalled } }
  - { value: disks.2.missed, atLeast: 1 }
  - { value: disks.0.missed, equals: 0 }
variants:
  256 KiB: { streams.0.buffer: 256 KiB }
  512 KiB: { streams.0.buffer: 512 KiB }
