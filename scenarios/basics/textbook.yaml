# Compare the policies:  spindle compare textbook --seeds 1 --metric disks.0.armTravel
version: 1
description: The disk and the queue of the operating-systems textbooks, at a millisecond for each cylinder
duration: 1 s
channels: { rate: unlimited }
disks:
  model: { kind: textbook, cylinders: 200, timePerCylinder: 1 ms }
  arm: 53
scheduler: { policy: sstf }
requests:
  - { name: A, cylinder: 98 }
  - { name: B, cylinder: 183 }
  - { name: C, cylinder: 37 }
  - { name: D, cylinder: 122 }
  - { name: E, cylinder: 14 }
  - { name: F, cylinder: 124 }
  - { name: G, cylinder: 65 }
  - { name: H, cylinder: 67 }
variants:
  fcfs: { scheduler.policy: fcfs }
  sstf: {}
  scan: { scheduler.policy: scan }
  cscan to the edge: { scheduler.policy: cscan, scheduler.toEdge: true }
