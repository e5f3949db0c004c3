// The measured work of parts/arrays.mjs.
import { createSimulation } from '../../dist/src/index.js';
import { cpuSeconds, serve } from './trials.mjs';

/** From a cold start. With no `level` the disks are a plain stripe. */
async function randomRequests(level, writes, count) {
  const start = cpuSeconds();
  const simulation = await createSimulation({
    duration: '100 d',
    channels: { link: 'sata-600' },
    disks: { count: 8, model: 'exos-x24' },
    ...(level && { array: { level } }),
    background: [{ random: true, outstanding: 32, size: '64 KiB', writes, count }],
  });
  simulation.run();
  const seconds = cpuSeconds() - start;
  const operations = simulation.result().disks.reduce((sum, { requests }) => sum + requests, 0);
  return { seconds, rate: operations / seconds };
}

async function recorder() {
  const start = cpuSeconds();
  const simulation = await createSimulation('recorder');
  simulation.run();
  if (!simulation.result().array.rebuild.samples) throw new Error('the recorder has no estimate of its rebuild');
  const seconds = cpuSeconds() - start;
  return { seconds, rate: 1 / seconds };
}

await serve({ randomRequests, recorder });
