/** Each stream asks for a block a second, and a disk serves ten. */
export const tenASecond = (plan = {}, more = {}) => ({
  duration: '20 s',
  channels: { rate: 'unlimited' },
  disks: { model: { kind: 'fixed', service: '100 ms' } },
  layout: { blockSize: '100 kB' },
  streams: [{ rate: '100 kB/s' }],
  ...more,
  plan: {
    prices: { disk: 100, channel: 30, memory: 0 },
    channels: '1..3',
    perChannel: '1..4',
    blockSize: '100 kB',
    bufferBlocks: 6,
    policy: 'edf',
    access: 'direct',
    outlast: 0,
    confirm: 1,
    alternatives: 0,
    ...plan,
  },
});
