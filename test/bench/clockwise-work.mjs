// The measured work of parts/clockwise.mjs. One function runs in each process.
import { deltaL } from '../../dist/src/systems/clockwise/admission/delta-l.js';
import { cpuSeconds, serve } from './trials.mjs';

function primesFrom(first, count) {
  const primes = [];
  for (let candidate = first; primes.length < count; candidate++) {
    let divisor = 2;
    while (candidate % divisor !== 0) divisor++;
    if (divisor === candidate) primes.push(candidate);
  }
  return primes;
}

await serve({
  /** The periods are prime numbers of milliseconds, from 1 s on. */
  coprime(count, utilization) {
    const tasks = primesFrom(1000, count).map((ms) => ({
      costNs: Math.floor((utilization * ms * 1e6) / count),
      periodNs: ms * 1e6,
      count: 1,
    }));
    const start = cpuSeconds();
    const { admitted } = deltaL(tasks);
    return { seconds: cpuSeconds() - start, admitted: Number(admitted) };
  },
});
