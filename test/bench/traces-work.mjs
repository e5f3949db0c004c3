// The measured work of parts/traces.mjs.
import { createSimulation } from '../../dist/src/index.js';
import { cpuSeconds, peakBytes, serve } from './trials.mjs';

async function replay(trace) {
  const start = cpuSeconds();
  const simulation = await createSimulation({
    channels: { count: 2 },
    disks: { perChannel: 4, model: 'hp-c2247' },
    background: [{ trace }],
  });
  const read = cpuSeconds();
  simulation.run();
  return {
    reading: read - start,
    replaying: cpuSeconds() - read,
    requests: simulation.result().bestEffort.requests,
    peak: peakBytes(),
  };
}

await serve({ replay });
