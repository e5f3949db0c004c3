// The measured work of the parts engines, disksim and queues.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSimulation } from '../../dist/src/index.js';
import { cpuSeconds, peakBytes, serve, sharedPath } from './trials.mjs';

const served = ({ realtime, bestEffort }) => realtime.requests + bestEffort.requests;

await serve({
  /** Loading and the first `startUp` seconds of virtual time are shown apart. */
  async spindle(scenario, startUp, engine) {
    const simulation = await createSimulation(scenario, { engine });
    simulation.runUntil(`${startUp} s`);
    const before = served(simulation.result());
    const startUpSeconds = cpuSeconds();
    simulation.run();
    const seconds = cpuSeconds() - startUpSeconds;
    const result = simulation.result();
    return {
      rate: (served(result) - before) / seconds,
      wholeRate: served(result) / (seconds + startUpSeconds),
      startUp: startUpSeconds,
      peak: peakBytes(),
      meanMs: (result.realtime.requests > 0 ? result.realtime : result.bestEffort).responseMs.mean,
    };
  },

  /** Each read gives the place of the next, in one random cycle through all the lines of the cache that fit. */
  memoryRead(bytes, reads = 5e6) {
    const [cells, perLine] = [new Int32Array(bytes / 4), 16];
    for (let at = 0; at < cells.length; at += perLine) {
      const other = perLine * Math.floor((Math.random() * at) / perLine);
      [cells[at], cells[other]] = [cells[other], at];
    }
    const start = cpuSeconds();
    let at = 0;
    for (let read = 0; read < reads; read++) at = cells[at];
    return { ns: (1e9 * (cpuSeconds() - start)) / reads, at };
  },

  diskSim(parameterFile, requests) {
    const folder = mkdtempSync(join(tmpdir(), 'disksim-'));
    for (const source of ['disksim-bench', 'data/drives/hp_c2247a'])
      cpSync(sharedPath(source), folder, { recursive: true });
    const run = (count) => {
      const parameters = readFileSync(join(folder, parameterFile), 'utf8')
        .replace(/(requests to generate = )\d+/, `$1${count}`)
        .replace(/(time of trace generated = )[\d.]+/, '$11000000000.0');
      writeFileSync(join(folder, 'bench.parv'), parameters);
      // The shell's `times` ends with the CPU time of its children.
      const output = execFileSync('sh', ['-c', '"$DISKSIM" bench.parv out.txt ascii 0 1 && times'], {
        cwd: folder,
        encoding: 'utf8',
      });
      const times = [...output.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
      return times.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0);
    };
    try {
      const [startUp, seconds] = [run(10), run(requests)];
      const figure = (name) =>
        Number(
          new RegExp(`Overall I/O System ${name}:\\s*(\\S+)`).exec(readFileSync(join(folder, 'out.txt'), 'utf8'))[1],
        );
      const handled = figure('Total Requests handled');
      return {
        rate: handled / (seconds - startUp),
        wholeRate: handled / seconds,
        startUp,
        meanMs: figure('Response time average'),
      };
    } finally {
      execFileSync('chmod', ['-R', 'u+w', folder]);
      rmSync(folder, { recursive: true });
    }
  },

  /** Its start-up is taken out by running it for a tenth of the time as well. */
  handWritten(seconds) {
    const flags =
      '--system=rt --disks=8 --streams=160 --seeds=1 --movie=0 --bitRate=3000000 --stripe=across --media=paper';
    const run = (length) =>
      JSON.parse(
        execFileSync(process.execPath, [sharedPath('reference/chen.mjs'), ...flags.split(' '), `--seconds=${length}`]),
      );
    const [tenth, whole] = [run(seconds / 10), run(seconds)];
    return {
      rate: (whole.requests - tenth.requests) / (whole.cpuSeconds - tenth.cpuSeconds),
      startUp: tenth.cpuSeconds,
    };
  },
});
