# `spindle compare tokens --metric channels.0.utilization --metric disks.0.busWaitMs.max`
version: 1
description: One token leaves the bus idle, two fill it, and three let a READ wait again
duration: 10 s
channels:
  access: read-tokens
  tokens: 2
  hostLatency: 0 s
disks:
  perChannel: 6
  model: ibm-dfhs
streams:
  - count: 60
expect:
  # A ready READ waits for at most one other transfer, of 7 ms.
  - { value: disks.*.busWaitMs.max, atMost: 7.5 ms }
  - { value: channels.0.utilization, atLeast: 0.95 }
variants:
  one: { channels.tokens: 1 }
  two: { channels.tokens: 2 }
  three: { channels.tokens: 3 }
