version: 1
description: A home media server with 4K and 1080p viewers, a cache, and a scrub of its four drives in RAID 5
duration: 2 min
warmup: 10 s
channels:
  link: sata-600
disks:
  count: 4
  model: exos-x24
array:
  level: raid5
cache:
  size: 1 GiB
scheduler:
  policy: mq-deadline
layout:
  blockSize: 1 MiB
streams:
  - { name: 4K, count: 3, rate: 60 Mbit/s, buffer: 16 MiB, movies: { count: 400, choice: zipf } }
  - { name: 1080p, count: 6, rate: 10 Mbit/s, buffer: 4 MiB, movies: { count: 2000, choice: zipf } }
  # Three screens show one episode, and start it within a few seconds of one another.
  - name: episode
    count: 3
    rate: 10 Mbit/s
    buffer: 4 MiB
    movies: { count: 1, length: 45 min }
    viewers: { start: thinking, think: 5 s }
timeline:
  - { at: 30 s, do: scrub }
variants:
  md: {}
  yielding: { array.rebuild.policy: deadline }
expect:
  - { value: viewers.glitches, equals: 0 }
