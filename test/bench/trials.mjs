import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/**
 * Runs one function, of work.mjs or named as `FILE:function`, in a process of its own, so that no trial warms the
 * compiler or the heap for another.
 */
export function trial(name, ...parameters) {
  const [work, file = 'work.mjs'] = name.split(':').reverse();
  const script = fileURLToPath(new URL(file, import.meta.url));
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  return JSON.parse(execFileSync(process.execPath, [script, work, JSON.stringify(parameters)], options));
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const ROUNDS = Number(process.env.SPINDLE_BENCH_ROUNDS ?? 3);

/** Runs the sides in turn, `ROUNDS` times over, and gives the median of every figure of each side. */
export function alternate(...sides) {
  const rounds = Array.from({ length: ROUNDS }, () => sides.map((side) => trial(...side)));
  return sides.map((_, side) =>
    Object.fromEntries(
      Object.keys(rounds[0][side]).map((key) => [key, median(rounds.map((round) => round[side][key]))]),
    ),
  );
}

export const whole = (value) => Math.round(value).toLocaleString('en-US');

export const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
export const peakBytes = () => 1024 * process.resourceUsage().maxRSS;

/** A file in the `shared` folder beside the checkout. */
export const sharedPath = (relative) => fileURLToPath(new URL(`../../../shared/${relative}`, import.meta.url));

/** The other end of `trial`: runs the function that the command line names, and prints its figures. */
export async function serve(work) {
  console.log(JSON.stringify(await work[process.argv[2]](...JSON.parse(process.argv[3]))));
}

export const atLeast = (name, value, goal, detail) => ({
  name,
  value,
  goal: `at least ${goal}`,
  met: value >= goal,
  detail,
});
export const atMost = (name, value, goal, detail) => ({
  name,
  value,
  goal: `at most ${goal}`,
  met: value <= goal,
  detail,
});
export const noGoal = (name, value, detail) => ({ name, value, goal: 'none', met: true, detail });
