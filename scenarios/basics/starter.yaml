# Run it:        spindle run FILE
# Step through:  spindle inspect FILE
# Compare:       spindle compare FILE
version: 1
description: A small server with a fault and two variants; `spindle init` writes it
seed: 1
duration: 1 min             # virtual time
channels:
  count: 1                  # SCSI buses
  rate: 20 MB/s
  access: direct            # or read-tokens, fair-tokens
disks:
  perChannel: 4
  model: hp-c2247           # `spindle list` names the drives and policies
scheduler:
  policy: rt-window
streams:
  - count: 16
    rate: 3 Mbit/s          # or trace: FILE, the frame sizes of a real movie
    buffer: 512 KiB
background:                 # best-effort traffic, with no deadlines
  - every: 50 ms
    size: 4 KiB
timeline:                   # things that happen on the way
  - { at: 20 s, do: join, count: 2 }
  - { at: 40 s, do: recalibrate, disk: 1, for: 300 ms }
expect:                     # `run` exits 1 if one of these fails
  - { value: realtime.missed, equals: 0 }
  - { value: realtime.responseMs.p99, atMost: 600 ms }
variants:                   # what `compare` runs
  cscan: { scheduler.policy: cscan }
  rt-window: { scheduler.policy: rt-window }
