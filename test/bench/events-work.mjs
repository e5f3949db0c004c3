// The measured work that parts/clockwise.mjs and parts/cmfs.mjs share.
import { createSimulation } from '../../dist/src/index.js';
import { cpuSeconds, serve } from './trials.mjs';

await serve({
  /** The first tenth of the run counts as start-up. */
  async events(scenario, seconds) {
    const simulation = await createSimulation({ ...scenario, duration: `${seconds} s` });
    simulation.runUntil(`${seconds / 10} s`);
    const [before, start] = [simulation.result().events, cpuSeconds()];
    simulation.run();
    const spent = cpuSeconds() - start;
    return { rate: (simulation.result().events - before) / spent };
  },
});
