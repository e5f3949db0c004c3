import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { alternate, atLeast, noGoal, sharedPath, whole } from '../trials.mjs';

const PHASES = ['arbitration', 'selection', 'reselection', 'command', 'status', 'message', 'dataOverhead'];

/** DiskSim's example system: a bus with no overheads of its own, whose controller loses every arbitration. */
function sides(parameterFile, disks, size, everyMs, requests) {
  const seconds = (requests * everyMs) / 1000;
  const scenario = {
    duration: `${2 * seconds} s`,
    channels: {
      rate: '10 MB/s',
      hostPriority: 'lowest',
      hostLatency: '0 s',
      timing: Object.fromEntries(PHASES.map((phase) => [phase, '0 s'])),
    },
    disks: { perChannel: disks, model: sharedPath('data/drives/hp_c2247a/hp_c2247a.diskspecs') },
    scheduler: { policy: 'fcfs' },
    background: [{ every: `${everyMs} ms`, size, count: requests }],
  };
  return [
    ['speed-work.mjs:spindle', scenario, 30 * everyMs, 'compiled'],
    ['speed-work.mjs:diskSim', parameterFile, requests],
  ];
}

function row(name, goal, ours, theirs) {
  const both = (text) => `${text(ours)} and ${text(theirs)}`;
  const detail =
    `${both(({ rate }) => whole(rate))} requests a CPU-second; start-up ${both(({ startUp }) => startUp.toFixed(2))} s, ` +
    `with which the ratio is ${(ours.wholeRate / theirs.wholeRate).toFixed(2)}; mean response ${both(({ meanMs }) => meanMs.toFixed(1))} ms`;
  return goal === undefined
    ? noGoal(name, ours.rate / theirs.rate, detail)
    : atLeast(name, ours.rate / theirs.rate, goal, detail);
}

export default function diskSim() {
  if (!process.env.DISKSIM || !existsSync(process.env.DISKSIM)) {
    console.log('  Left out: there is no DiskSim. Set DISKSIM to the path of a DiskSim 4.0 binary.');
    return [];
  }
  if (!existsSync(sharedPath('disksim-bench'))) {
    console.log('  Left out: ../shared/disksim-bench is not beside the checkout.');
    return [];
  }
  process.env.DISKSIM = resolve(process.env.DISKSIM);
  const [ours, theirs, longer, ...figures] = alternate(
    ...sides('eight-disks.parv', 8, '128 KiB', 20, 300_000),
    sides('eight-disks.parv', 8, '128 KiB', 20, 3_000_000)[0],
    ...sides('one-disk.parv', 1, '4 KiB', 26, 300_000),
    ...sides('one-disk.parv', 1, '4 KiB', 26, 3_000_000),
  );
  return [
    row('8 HP C2247A on one bus, 300,000 reads of 128 KiB: speed over DiskSim', 15, ours, theirs),
    row('the same, with Spindle on 3,000,000 reads, so that V8 has long finished compiling', undefined, longer, theirs),
    row('one such drive, 300,000 reads of 4 KiB', undefined, ...figures.splice(0, 2)),
    row('the same, 3,000,000 reads', 2, ...figures),
  ];
}
