// The measured work. trials.mjs runs one function in each process.
import * as machines from '../../dist/machines/index.js';
import { check, createSimulation, misses } from '../../dist/src/index.js';
import { plainWalk } from '../check/plain-walk.mjs';
import { videoServer } from './servers.mjs';
import { cpuSeconds, peakBytes, serve } from './trials.mjs';

await serve({
  /** The first tenth of the run counts as start-up. */
  async simulate(engine, seconds, watchesMisses) {
    const simulation = await createSimulation(videoServer(seconds), { engine });
    if (watchesMisses) simulation.events$.pipe(misses()).subscribe();
    simulation.runUntil(`${seconds / 10} s`);
    const [startUp, before] = [cpuSeconds(), simulation.result().realtime.requests];
    simulation.run();
    return {
      rate: (simulation.result().realtime.requests - before) / (cpuSeconds() - startUp),
      startUp,
      peak: peakBytes(),
    };
  },

  async check(options) {
    await check({ disks: 1 });
    const [start, idlePeak] = [cpuSeconds(), peakBytes()];
    const { states, properties } = await check(options);
    const bounds = ['read-wait', 'status-wait', 'request-wait'].map((name) => properties[name].bound);
    return { states, bounds, peak: peakBytes(), seconds: cpuSeconds() - start, bytes: peakBytes() - idlePeak };
  },

  plainWalk(options) {
    const timing = {
      arbitrationNs: 0,
      selectionNs: 0,
      reselectionNs: 0,
      commandNs: 0,
      statusNs: 0,
      messageNs: 0,
      dataNs: () => 0,
    };
    plainWalk(machines, { ...options, disks: 1 }, timing);
    const start = cpuSeconds();
    return { states: plainWalk(machines, options, timing, options.maxStates).size, seconds: cpuSeconds() - start };
  },
});
