// The measured work of parts/rt-opt.mjs, one function in each process.
import { createSimulation } from '../../dist/src/index.js';
import { randomStream } from '../../dist/src/kernel/random.js';
import { scheduleRtOpt } from '../../dist/src/systems/rt-opt/admission/rt-opt.js';
import { cpuSeconds, serve } from './trials.mjs';

const DISKS = 64;
const CLIENTS = 1250;

/** Client by client, so the input is far from sorted. The disks are 80% busy. */
function stripedBlocks(count) {
  const random = randomStream(1, 'blocks');
  const blocks = { disk: new Int32Array(count), ioNs: new Float64Array(count), deadlineNs: new Float64Array(count) };
  for (let client = 0, at = 0; client < CLIENTS; client++) {
    for (let block = 0, dueNs = 1e9; block < count / CLIENTS; block++, at++) {
      blocks.disk[at] = (client + block) % DISKS;
      blocks.ioNs[at] = Math.round(16e6 + 28e6 * random());
      blocks.deadlineNs[at] = dueNs += Math.round(1.46e9 * random());
    }
  }
  return blocks;
}

const server = (policy, admission, disks, seconds) => ({
  duration: `${seconds} s`,
  admission,
  channels: { count: disks, rate: 'unlimited' },
  disks: { model: { kind: 'uniform', min: '16 ms', max: '44 ms' } },
  scheduler: { policy, bufferBlocks: 8 * disks },
  layout: { blockSize: '64 KiB' },
  streams: [{ count: 20 * disks, rate: '600 kbit/s', frames: 'mpeg', movies: { length: '30 min' } }],
});

await serve({
  /** Every size schedules the same number of blocks in all, after the same warm-up. */
  schedule(count, total) {
    const blocks = stripedBlocks(count);
    const repeat = (blocksInAll) => {
      for (let done = 0; done < blocksInAll; done += count) scheduleRtOpt(blocks, 256);
    };
    repeat(total / 2);
    const start = cpuSeconds();
    repeat(total);
    return { seconds: ((cpuSeconds() - start) * count) / total };
  },

  /** Planning counts, and a short run before it pays for the start-up. */
  async simulate(policy, admission, seconds) {
    (await createSimulation(server(policy, admission, DISKS, seconds / 10))).run();
    const start = cpuSeconds();
    const simulation = await createSimulation(server(policy, admission, DISKS, seconds));
    simulation.run();
    return { rate: simulation.result().events / (cpuSeconds() - start) };
  },

  /** The disks grow with the clients, so that all are admitted. */
  async admit(disks, seconds) {
    const once = async () => {
      const simulation = await createSimulation(server('rt-opt', 'rt-opt', disks, seconds));
      const start = cpuSeconds();
      simulation.runUntil('0 s');
      return { seconds: cpuSeconds() - start, clients: simulation.result().admission.admitted };
    };
    await once();
    return once();
  },
});
