# Ertuğ, Kallahalla and Varman, Fig. 4: the most clients on 64 disks and 256 buffers if 0.2% of the blocks may be dropped.
# A study has one limit on drops, so the figure's other points are in rt-opt-clients and rt-opt-most-drops.
version: 1
title: Clients served with up to 0.2% of the blocks dropped
scenario: shared-buffer.yaml
set: { scheduler.runBlocks: 20000 }
vary:
  scheduler.policy: [rt-opt, greed-edf]
seeds: 3
capacity: { maxMiss: 0.002, around: 0, explain: false, hint: 1400, steady: false }
labels: { streams: Clients served }
full:
  set: { scheduler.runBlocks: 50000 }
  seeds: 10
