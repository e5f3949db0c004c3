// The measured work of parts/drive-queues.mjs.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { calibrate, createSimulation } from '../../dist/src/index.js';
import { cpuSeconds, serve } from './trials.mjs';

/** From a cold start, as a calibration has. */
async function randomReads(model, outstanding, count) {
  const start = cpuSeconds();
  const simulation = await createSimulation({
    duration: '100 d',
    channels: { link: 'sata-600' },
    disks: { model },
    background: [{ random: true, outstanding, count }],
  });
  simulation.run();
  const seconds = cpuSeconds() - start;
  return { seconds, rate: simulation.result().bestEffort.requests / seconds };
}

async function calibration(folder, options) {
  const start = cpuSeconds();
  await calibrate(
    readdirSync(folder).map((name) => join(folder, name)),
    options,
  );
  const seconds = cpuSeconds() - start;
  return { seconds, rate: 1 / seconds };
}

await serve({ randomReads, calibration });
