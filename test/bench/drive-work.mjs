// The measured work of parts/drives.mjs.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSimulation } from '../../dist/src/index.js';
import { cpuSeconds, serve } from './trials.mjs';

/** About the size and speed of the catalogue's hp-c2247, with a cache. */
const DRIVE = `disksim_disk BENCH {
  Number of buffer segments = 4, Segment size (in blks) = 256, Enable caching in buffer = 1,
  Buffer continuous read = 3, High (read) water mark = 0.5, Read miss over. after read = 0.5,
  Model = dm_disk { Number of data surfaces = 13, Number of cylinders = 2000,
    Layout Model = dm_layout_g1 { Zones = [ dm_layout_g1_zone { First cylinder number = 0, Last cylinder number = 1999,
      Blocks per track = 96, Skew for track switch = 10, Skew for cylinder switch = 30 } ] },
    Mechanical Model = dm_mech_g1 { Seek type = curve, Single cylinder seek time = 2.5, Average seek time = 10.5,
      Full strobe seek time = 20, Head switch time = 1, Rotation speed (in rpms) = 5400 } } }`;

async function randomReads(hasCache, size, requests) {
  const folder = mkdtempSync(join(tmpdir(), 'spindle-bench-'));
  const file = join(folder, 'bench.diskspecs');
  writeFileSync(file, DRIVE);
  const simulation = await createSimulation({
    duration: `${requests / 10} s`,
    disks: { model: hasCache ? file : 'hp-c2247' },
    background: [{ every: '100 ms', size }],
  });
  rmSync(folder, { recursive: true });
  // The first tenth of the run counts as start-up.
  simulation.runUntil(`${requests / 100} s`);
  const [start, before] = [cpuSeconds(), simulation.result().bestEffort.requests];
  simulation.run();
  return { rate: (simulation.result().bestEffort.requests - before) / (cpuSeconds() - start) };
}

await serve({ randomReads });
