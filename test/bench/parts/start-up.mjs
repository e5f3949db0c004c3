import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { atMost, median } from '../trials.mjs';

const ROUNDS = 15;

function wallMs(parameters) {
  const start = performance.now();
  execFileSync(process.execPath, parameters);
  return performance.now() - start;
}

export default function startUp() {
  const program = fileURLToPath(new URL('../../../dist/src/cli/main.js', import.meta.url));
  const rounds = Array.from({ length: ROUNDS }, () => [wallMs([program, 'run', 'one-read']), wallMs(['-e', '0'])]);
  const [spindle, bare] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
  return [
    atMost(
      'spindle run on one READ: wall time over node -e 0',
      spindle / bare,
      5,
      `${spindle.toFixed(0)} and ${bare.toFixed(0)} ms`,
    ),
  ];
}
