version: 1
description: Thirty viewers arrive within twenty seconds, and everybody's picture stalls
duration: 40 s
disks:
  perChannel: 4
scheduler:
  policy: rt-window
streams:
  - count: 10
timeline:
  - { at: 10 s, do: join, count: 30, over: 20 s }
expect:
  - { event: { type: JOIN }, before: { state: stalled } }
  - { event: { actor: stream:0.0, state: stalled } }
  - { value: realtime.missed, atLeast: 100 }
