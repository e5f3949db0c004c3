import { existsSync } from 'node:fs';
import { videoServer } from '../servers.mjs';
import { alternate, atLeast, atMost, noGoal, sharedPath, whole } from '../trials.mjs';

const run = (seconds, engine, size) => ['speed-work.mjs:spindle', videoServer(seconds, size), seconds / 10, engine];

const rates = (first, second) =>
  `${whole(first.rate)} and ${whole(second.rate)} requests a CPU-second; start-up ${first.startUp.toFixed(2)} and ${second.startUp.toFixed(2)} s`;

export default function engines() {
  const hasLoop = existsSync(sharedPath('reference/chen.mjs'));
  if (!hasLoop)
    console.log('  The hand-written loop is left out: ../shared/reference/chen.mjs is not beside the checkout.');
  const [compiled, xstate, shorter, tenfold, huge, nearby, further, far, loop] = alternate(
    run(4000, 'compiled'),
    run(15, 'xstate'),
    run(400, 'compiled'),
    run(400, 'compiled', { channels: 40, streams: 1600 }),
    // Ten streams a disk, so at half the rate.
    ['speed-work.mjs:spindle', videoServer(5, { channels: 1250, streams: 100_000, rate: '1.5 Mbit/s' }), 2, 'compiled'],
    ['speed-work.mjs:memoryRead', 2 ** 19],
    ['speed-work.mjs:memoryRead', 2 ** 24],
    ['speed-work.mjs:memoryRead', 2 ** 28],
    ...(hasLoop ? [['speed-work.mjs:handWritten', 4000]] : []),
  );
  const megabytes = ({ peak }) => `${whole(peak / 1e6)} MB`;
  return [
    atLeast(
      '4 channels × 8 disks with tokens: speed over the xstate engine',
      compiled.rate / xstate.rate,
      60,
      rates(compiled, xstate),
    ),
    ...(hasLoop
      ? [atLeast('the same: speed over the hand-written loop', compiled.rate / loop.rate, 0.5, rates(compiled, loop))]
      : []),
    atMost(
      '320 disks and 1,600 streams: cost of a request',
      compiled.rate / tenfold.rate,
      1.3,
      rates(tenfold, compiled),
    ),
    atMost('10,000 disks and 100,000 streams: cost of a request', compiled.rate / huge.rate, 3, rates(huge, compiled)),
    noGoal(
      'this machine: a random read in 256 MiB over one in 512 KiB',
      far.ns / nearby.ns,
      `${far.ns.toFixed(0)} and ${nearby.ns.toFixed(1)} ns; ${further.ns.toFixed(0)} ns in 16 MiB`,
    ),
    atMost('10,000 disks: peak memory in GB', huge.peak / 1e9, 2, megabytes(huge)),
    atMost(
      'ten times the duration: peak memory',
      compiled.peak / shorter.peak,
      1.1,
      `${megabytes(compiled)} and ${megabytes(shorter)}`,
    ),
  ];
}
