# Try --set scheduler.policy=fcfs.
version: 1
description: A textbook exercise, with the arm at cylinder 50 and five requests under C-SCAN
disks: { arm: 50 }
scheduler: { policy: cscan }
requests:
  - { name: A, cylinder: 95 }
  - { name: B, cylinder: 180 }
  - { name: C, cylinder: 34 }
  - { name: D, cylinder: 119 }
  - { name: E, cylinder: 11 }
expect:
  - order: [A, D, B, E, C]
  - { value: disks.0.armTravel, equals: 322 }
