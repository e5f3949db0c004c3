# With read tokens the waits even out. The seed is one with misses; most have none.
version: 1
description: Six fast disks nearly fill one plain SCSI bus, and id 0 pays for it
seed: 7
duration: 10 s
disks:
  perChannel: 6
  model: ibm-dfhs
streams:
  - count: 47
    rate: 3 Mbit/s
    buffer: 256 KiB
expect:
  - { ratio: disks.*.busWaitMs.mean, atLeast: 5 }
  - { value: disks.0.missed, atLeast: 1 }
  - { value: disks.5.missed, equals: 0 }
variants:
  plain: { channels.access: direct }
  tokens: { channels.access: read-tokens }
