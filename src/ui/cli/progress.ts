import type { SingleBar } from 'cli-progress';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Progress } from '../../experiments/jobs/tally.ts';
import type { Simulation } from '../../runtime/simulation.ts';

const EVENTS_BETWEEN_LOOKS = 20_000;
const MS_BETWEEN_UPDATES = 100;
const STEPS = 1000;
const MS_BETWEEN_LINES = 10_000;
/** Before this much is done, or one whole job, the time so far is mostly that of starting. */
const TELLING_SHARE = 0.02;

type Runnable = Pick<Simulation, 'isFinished' | 'nowNs' | 'durationNs' | 'run'>;

async function createBar(format: string): Promise<SingleBar> {
  const { SingleBar: Bar, Presets } = (await import('cli-progress')).default;
  return new Bar({ format, barsize: 30, clearOnComplete: true, linewrap: true }, Presets.shades_classic);
}

/** Runs a simulation to its end. On a terminal, a run that is not over at once shows a bar on standard error. */
export async function runWithProgress(simulation: Runnable, label: string): Promise<void> {
  if (!process.stderr.isTTY) return simulation.run();
  const runForAWhile = (): void => {
    const until = performance.now() + MS_BETWEEN_UPDATES;
    while (!simulation.isFinished && performance.now() < until) simulation.run(EVENTS_BETWEEN_LOOKS);
  };
  runForAWhile();
  if (simulation.isFinished) return;

  const bar = await createBar('{label} {bar} {percentage}%  {eta_formatted} left');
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

function timeText(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Such as "12 of 40 runs, 3 min left". Work that was found stored says nothing of the pace. */
export function progressText({ total, done, failed, resumed, work }: Progress, noun: string, seconds: number): string {
  const canTell = work - resumed >= Math.min(1, TELLING_SHARE * (total - resumed)) && work > resumed;
  const left = canTell && `${timeText((seconds * (total - work)) / (work - resumed))} left`;
  return [`${done} of ${total} ${noun}`, failed > 0 && `${failed} failed`, left].filter(Boolean).join(', ');
}

/** Shows the progress of many jobs on standard error: a bar on a terminal, and elsewhere a line now and then. */
export async function withProgress<Result>(
  noun: string,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  const bar = process.stderr.isTTY ? await createBar('{bar} {percentage}%  {text}') : undefined;
  let startMs: number | undefined;
  let shownMs = performance.now();
  try {
    return await work((progress) => {
      const { total, resumed } = progress;
      const nowMs = performance.now();
      const text = progressText(progress, noun, (nowMs - (startMs ?? nowMs)) / 1000);
      if (startMs === undefined) {
        startMs = nowMs;
        if (resumed > 0) console.error(`spindle: ${resumed} of ${total} ${noun} are in the folder already.`);
        bar?.start(STEPS, 0, { text });
      }
      if (bar) return bar.update(Math.floor((STEPS * progress.work) / total), { text });
      if (nowMs - shownMs < MS_BETWEEN_LINES) return;
      shownMs = nowMs;
      console.error(`spindle: ${text}`);
    });
  } finally {
    bar?.stop();
  }
}
