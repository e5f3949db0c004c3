version: 1
description: Four fast disks take turns on one busy bus with two read tokens
duration: 2 s
channels:
  access: read-tokens
disks:
  perChannel: 4
  model: ibm-dfhs
scheduler:
  policy: rt-window
streams:
  - count: 44
    rate: 3 Mbit/s
    buffer: 384 KiB
expect:
  - { event: { type: PRE_FETCH }, before: { type: TAKE_TOKEN } }
  - { event: { type: TAKE_TOKEN }, before: { type: READ } }
