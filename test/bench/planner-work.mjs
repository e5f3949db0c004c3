// The measured work of parts/planner.mjs. trials.mjs runs one function in each process.
import { createPool } from '../../dist/src/experiments/jobs/create-pool.js';
import { prune } from '../../dist/src/experiments/plan/bounds.js';
import { candidatesOf } from '../../dist/src/experiments/plan/candidates.js';
import { solve } from '../../dist/src/experiments/plan/planner.js';
import { readProblem } from '../../dist/src/experiments/plan/problem.js';
import { Trials } from '../../dist/src/experiments/plan/trials.js';
import { serve } from './trials.mjs';

const problemOf = (streams, channels, perChannel, alternatives = 0) =>
  readProblem(
    {
      duration: '10 s',
      channels: { rate: '10 MB/s' },
      streams: [{ rate: '3 Mbit/s' }],
      plan: {
        prices: { disk: 200, channel: 300, memory: 5 },
        channels: `1..${channels}`,
        perChannel: `1..${perChannel}`,
        blockSize: '64KiB..256KiB:x2',
        bufferBlocks: '2..4',
        policy: ['cscan', 'rt-window'],
        access: ['direct', 'fair-tokens'],
        outlast: 10,
        alternatives,
      },
    },
    { streams },
  );

await serve({
  /** With every confirmation. The headroom is left out on both sides. */
  async search(...size) {
    const { best, search } = await solve(await problemOf(...size), { jobs: 0 });
    return { cost: best.cost, runs: search.runs };
  },

  /** Every server once, and then those that passed, the cheapest first, until one is confirmed. */
  async exhaustive(...size) {
    const problem = await problemOf(...size);
    const trials = new Trials(problem, await createPool({ jobs: 0 }), 'compiled');
    const candidates = candidatesOf(problem);
    const passed = [];
    for (const candidate of candidates) if (await trials.passes(candidate, [])) passed.push(candidate);
    const { length: withinBounds } = prune(problem, candidates).left;
    for (const candidate of passed) {
      if (await trials.confirms(candidate))
        return { cost: candidate.cost, runs: trials.runs, servers: candidates.length, withinBounds };
    }
    throw new Error('no server fits');
  },
});
