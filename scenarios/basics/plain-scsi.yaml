# With --set channels.access=read-tokens the waits even out and the misses go. Most other seeds have no miss.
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
