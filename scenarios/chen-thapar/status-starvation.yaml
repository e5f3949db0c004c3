# Every disk has a backlog from the start. The variants are the paper's protocol and the repair.
# The seed sets the order of the first requests. docs/token-fairness.md says how narrow the conditions are.
version: 1
description: The paper's two read tokens starve the PRE-FETCH statuses of the two lowest disks
seed: 22
duration: 20 s
channels:
  access: read-tokens
  tokens: 2
  maxOutstanding: 2
  hostLatency: 0 s
disks:
  perChannel: 5
  model: { kind: fixed, service: 14 ms }
scheduler:
  policy: fcfs
background:
  - every: 1 us
    size: 128 KiB
    count: 10000
expect:
  - { value: disks.0.requests, equals: 1 }
  - { value: disks.4.requests, atLeast: 900 }
variants:
  paper: { channels.access: read-tokens }
  repair: { channels.access: fair-tokens }
