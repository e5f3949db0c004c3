import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Simulation } from '../scenario/simulation.ts';

const EVENTS_BETWEEN_LOOKS = 20_000;
const MS_BETWEEN_UPDATES = 100;
const STEPS = 1000;

type Runnable = Pick<Simulation, 'isFinished' | 'nowNs' | 'durationNs' | 'run'>;

/** Runs a simulation to its end. On a terminal, a run that is not over at once shows a bar on standard error. */
export async function runWithProgress(simulation: Runnable, label: string): Promise<void> {
  if (!process.stderr.isTTY) return simulation.run();
  const runForAWhile = (): void => {
    const until = performance.now() + MS_BETWEEN_UPDATES;
    while (!simulation.isFinished && performance.now() < until) simulation.run(EVENTS_BETWEEN_LOOKS);
  };
  runForAWhile();
  if (simulation.isFinished) return;

  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const format = '{label} {bar} {percentage}%  {eta_formatted} left';
  const bar = new SingleBar({ format, barsize: 30, clearOnComplete: true, linewrap: true }, Presets.shades_classic);
  bar.start(STEPS, 0, { label });
  try {
    while (!simulation.isFinished) {
      bar.update(Math.floor((STEPS * simulation.nowNs) / simulation.durationNs));
      await yieldToEventLoop();
      runForAWhile();
    }
  } finally {
    bar.stop();
  }
}
