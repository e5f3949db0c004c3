version: 1
description: One READ on plain SCSI, from the command to the status
duration: 200 ms
disks:
  model: hp-c2247
background:
  - every: 1 ms
    size: 128 KiB
    count: 1
expect:
  - { event: { state: command }, before: { state: seeking } }
  - { event: { state: seeking }, before: { state: rotating } }
  - { event: { type: ACCESS_DONE }, before: { state: reselection } }
  - { event: { state: dataIn }, before: { type: STATUS } }
  - { value: bestEffort.requests, equals: 1 }
