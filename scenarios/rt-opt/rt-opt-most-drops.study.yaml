# Ertuğ, Kallahalla and Varman, Fig. 4: the most clients on 64 disks and 256 buffers if 2% of the blocks may be dropped.
# This is the end of the figure's axis.
version: 1
title: Clients served with up to 2% of the blocks dropped
scenario: shared-buffer.yaml
set: { scheduler.runBlocks: 20000 }
vary:
  scheduler.policy: [rt-opt, greed-edf]
seeds: 3
capacity: { maxMiss: 0.02, around: 0, explain: false, hint: 1600, steady: false }
labels: { streams: Clients served }
full:
  set: { scheduler.runBlocks: 50000 }
  seeds: 10
