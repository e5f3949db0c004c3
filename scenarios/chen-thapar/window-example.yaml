# Section 3.1 of the paper; the cylinders and deadlines are ours. r2 lies the other way, and r5 is outside the window.
version: 1
description: RT-WINDOW serves r3 on its way to the earliest deadline
disks: { arm: 500 }
channels: { maxOutstanding: 1 }
scheduler: { policy: rt-window, window: 4, threshold: 350 ms }
requests:
  - { name: r1, cylinder: 900, deadline: 360 ms }
  - { name: r2, cylinder: 450, deadline: 500 ms }
  - { name: r3, cylinder: 600, deadline: 600 ms }
  - { name: r4, cylinder: 700, deadline: 700 ms }
  - { name: r5, cylinder: 550, deadline: 800 ms }
expect:
  # By the time r3 is done, r1 has less than the threshold left.
  - order: [r3, r1, r4]
  - { value: realtime.missed, equals: 0 }
