version: 1
description: One READ on plain SCSI, from the command to the status
duration: 200 ms
disks:
  model: hp-c2247
background:
  - every: 1 ms
    size: 128 KiB
    count: 1
