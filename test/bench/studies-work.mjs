// The measured work of parts/studies.mjs. trials.mjs runs one function in each process.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { resolveScenario } from '../../dist/src/config/resolve.js';
import { capacity } from '../../dist/src/experiments/capacity.js';
import { runTrial } from '../../dist/src/experiments/trials/trial.js';
import { readScenario } from '../../dist/src/node/load.js';
import { simulate } from '../../dist/src/node/simulate.js';
import { cpuSeconds, serve } from './trials.mjs';

const server = (channels, seconds) => ({
  duration: `${seconds} s`,
  channels: { count: channels, access: 'read-tokens' },
  disks: { perChannel: 8, model: 'hp-c2247' },
  scheduler: { policy: 'rt-window' },
  streams: [{ count: 1, rate: '3 Mbit/s', buffer: '512 KiB' }],
});

/** One run comes first and is left out, so that neither way pays for warming the compiler. */
async function timed(scenario, find) {
  await simulate(scenario, { set: { 'streams.0.count': 40 * scenario.channels.count } });
  const start = cpuSeconds();
  const streams = await find(scenario);
  return { streams, seconds: cpuSeconds() - start };
}

async function fits(scenario, streams) {
  const resolved = await resolveScenario(await readScenario(scenario, { set: { 'streams.0.count': streams } }));
  return (await runTrial(resolved, 'compiled', 0, () => {})).fits;
}

/** The wall time of a command on this scenario. */
function inFolder(scenario, words) {
  const folder = mkdtempSync(join(tmpdir(), 'spindle-bench-'));
  try {
    writeFileSync(join(folder, 'server.json'), JSON.stringify(scenario));
    const program = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));
    const start = performance.now();
    execFileSync(process.execPath, [program, ...words], { cwd: folder, stdio: 'pipe' });
    return { seconds: (performance.now() - start) / 1000 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await serve({
  search: (steady, ...size) =>
    timed(server(...size), async (scenario) => (await capacity(scenario, { jobs: 0, steady })).streams),

  /** The whole command, with these flags. */
  run(seconds, ...flags) {
    return inFolder(server(4, seconds), ['run', 'server.json', '--set', 'streams.0.count=160', ...flags]);
  },

  /** It too ends its last run at the first miss. */
  countUpward: (...size) =>
    timed(server(...size), async (scenario) => {
      let streams = 0;
      while (await fits(scenario, streams + 1)) streams++;
      return streams;
    }),

  /** The whole command, from its start to its report. */
  sweep(jobs, seconds) {
    const flags = `--vary streams.0.count=150..180:10 --seeds 6 --jobs ${jobs} --out out`.split(' ');
    return inFolder(server(4, seconds), ['sweep', 'server.json', ...flags]);
  },
});
