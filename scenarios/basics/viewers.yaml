version: 1
description: Viewers pick short movies by popularity, watch, think and come back, beside best-effort traffic
duration: 5 min
warmup: 10 s
channels:
  count: 2
  access: read-tokens
disks:
  perChannel: 4
scheduler:
  policy: rt-window
streams:
  - count: 36
    rate: 3 Mbit/s
    buffer: 512 KiB
    movies:
      count: 50
      length: { min: 30 s, max: 90 s }
      choice: zipf
    viewers:
      think: 10 s
background:
  - every: 50 ms
    size: 4 KiB
    writes: 0.3
