# The Pollaczek-Khinchine formula gives a mean response of 10 + 0.5 × 10 / (2 × 0.5) = 15 ms.
version: 1
description: An M/D/1 queue at half load
duration: 1 h
channels:
  rate: unlimited
disks:
  model: { kind: fixed, service: 10 ms }
scheduler:
  policy: fcfs
background:
  - every: 20 ms
expect:
  - { value: bestEffort.responseMs.mean, atLeast: 14.7 ms, atMost: 15.3 ms }
