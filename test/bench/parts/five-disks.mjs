// The largest search, against the plain checker in shared/reference. It needs a C++ compiler, and takes about seven minutes.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atMost, sharedPath, trial, whole } from '../trials.mjs';

const SOURCE = sharedPath('reference/tokens.cpp');

function reference() {
  const folder = mkdtempSync(join(tmpdir(), 'spindle-bench-'));
  try {
    const program = join(folder, 'tokens');
    execFileSync('c++', ['-O2', '-std=c++17', '-o', program, SOURCE]);
    // The last line of `times` has the user and system time of the shell's children.
    const output = execFileSync('sh', ['-c', '"$0" -N 5 --protocol drain; times', program], { encoding: 'utf8' });
    const times = [
      ...output
        .trim()
        .split('\n')
        .at(-1)
        .matchAll(/(\d+)m([\d.]+)s/g),
    ];
    const figure = (name) => Number(new RegExp(`^${name} +(\\d+)`, 'm').exec(output)[1]);
    return {
      seconds: times.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0),
      states: figure('states'),
      bounds: ['read-wait', 'status-wait', 'request-wait'].map(figure),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export default function fiveDisks() {
  if (!existsSync(SOURCE) || spawnSync('c++', ['--version']).error) {
    console.log('  skipped: it needs shared/reference/tokens.cpp beside the checkout, and c++ on PATH');
    return [];
  }
  const plain = reference();
  const own = trial('check', { disks: 5, access: 'fair-tokens' });
  if (own.bounds.join() !== plain.bounds.join())
    throw new Error(`the bounds differ: ${own.bounds.join()} and ${plain.bounds.join()}`);
  const detail = `${whole(own.seconds)} and ${whole(plain.seconds)} CPU-seconds; ${whole(own.states)} and ${whole(plain.states)} states; bounds ${own.bounds.join(' / ')}`;
  return [
    atMost('fair-tokens on five disks: CPU time over that of tokens.cpp', own.seconds / plain.seconds, 3, detail),
    atMost('its peak memory, in GB', own.peak / 1e9, 8, ''),
  ];
}
