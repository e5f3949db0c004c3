import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { randomStream } from '../../../dist/src/kernel/random.js';
import { atMost, trial, whole } from '../trials.mjs';

const ROWS = Number(process.env.SPINDLE_BENCH_ROWS ?? 1_000_000);
const BATCH = 10_000;

const event = ({ device, sector, isWrite, us }, action) =>
  `  8,${device}    1   ${us}   ${(us / 1e6).toFixed(9)}  4711  ${action}  ${isWrite ? 'WS' : 'R'} ${sector} + 8 [fio]\n`;

const FORMATS = {
  spc: ({ device, sector, isWrite, us }) =>
    `${device},${sector},4096,${isWrite ? 'W' : 'R'},${(us / 1e6).toFixed(6)}\n`,
  msr: ({ device, sector, isWrite, us }) =>
    `${128_166_372_000_000_000n + BigInt(10 * us)},web,${device},${isWrite ? 'Write' : 'Read'},${512 * sector},4096,1234\n`,
  blkparse: (request) => ['Q', 'G', 'I', 'D', 'C'].map((action) => event(request, action)).join(''),
};

/** 200 requests a second over eight devices, which keeps each disk under half busy. */
function write(path, format, rows) {
  const random = randomStream(1, 'trace');
  const below = (limit) => Math.floor(random() * limit);
  let us = 0;
  const row = () =>
    FORMATS[format]({
      device: below(8),
      sector: 8 * below(200_000),
      isWrite: below(4) === 0,
      us: (us += below(10_000)),
    });
  for (let done = 0; done < rows; done += BATCH) {
    const text = Array.from({ length: Math.min(BATCH, rows - done) }, row).join('');
    appendFileSync(path, path.endsWith('.gz') ? gzipSync(text, { level: 1 }) : text);
  }
}

/** The run with the median ratio of reading to replaying. */
function measure(name, rows, runs) {
  const folder = mkdtempSync(join(tmpdir(), 'spindle-bench-'));
  try {
    write(join(folder, name), name.replace('.gz', ''), rows);
    const trials = Array.from({ length: runs }, () => trial('traces-work.mjs:replay', join(folder, name)));
    if (trials.some(({ requests }) => requests !== rows)) throw new Error(`${name}: not every request was replayed`);
    return trials.sort((a, b) => a.reading / a.replaying - b.reading / b.replaying)[runs >> 1];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export default function traces() {
  const short = Object.fromEntries(['spc', 'msr.gz', 'blkparse'].map((name) => [name, measure(name, ROWS, 3)]));
  const long = measure('spc', 10 * ROWS, 1);
  const memory = long.peak / short.spc.peak;
  const perRequest = (seconds) => ((1e6 * seconds) / ROWS).toFixed(2);
  return [
    ...Object.entries(short).map(([name, { reading, replaying }]) =>
      atMost(
        `${whole(ROWS)} requests of ${name}: time of reading over time of replaying`,
        reading / replaying,
        0.5,
        `${perRequest(reading)} and ${perRequest(replaying)} CPU-µs a request`,
      ),
    ),
    atMost(
      'spc: peak memory of ten times the rows',
      memory,
      1.2,
      `${whole(long.peak / 1e6)} MB for ${whole(10 * ROWS)} rows and ${whole(short.spc.peak / 1e6)} MB for ${whole(ROWS)}`,
    ),
  ];
}
