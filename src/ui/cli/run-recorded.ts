import { resolve } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { InputError } from '../../common/errors.ts';
import { grouped } from '../../common/printable.ts';
import { checkWritable, writeWhole, type Write } from '../../node/output-file.ts';
import { SeriesRecorder, usualStepNs, type SeriesPoint } from '../../runtime/series.ts';
import { Simulation, type SimulationOptions } from '../../runtime/simulation.ts';
import { Recording } from '../../trace/recording.ts';
import { SimulatedSource } from '../../trace/scenario-source.ts';
import type { Window } from '../../trace/source.ts';
import { writeTrace, type TraceFormat } from '../../trace/write-trace.ts';
import { SERIES_HEADER, seriesRow, writeRequests } from '../report/run-csv.ts';
import { runWithProgress } from './progress.ts';

const EVENTS_BETWEEN_YIELDS = 200_000;
const MAX_STEPS = 100_000_000;

/** The files that a run may write, by their flags. */
export interface Outputs {
  readonly trace?: string | undefined;
  readonly requests?: string | undefined;
  readonly series?: string | undefined;
  readonly report?: string | undefined;
}

export interface RecordingOptions {
  readonly format: TraceFormat;
  readonly window: Window;
  readonly stepNs: number | undefined;
}

async function checkOutputs(outputs: Outputs, inputs: readonly string[]): Promise<void> {
  const flags = new Map<string, string>();
  for (const [flag, path] of Object.entries(outputs) as [string, string | undefined][]) {
    if (path === undefined) continue;
    await checkWritable(path, inputs);
    const other = flags.get(resolve(path));
    if (other !== undefined) throw new InputError(`--${other} and --${flag} name the same file. Give each its own.`);
    flags.set(resolve(path), flag);
  }
}

/** Without a bar to draw, runWithProgress never yields, and Ctrl-C could not remove an unfinished file. */
async function finish(simulation: Simulation): Promise<void> {
  if (process.stderr.isTTY) return runWithProgress(simulation, 'simulating');
  for (; !simulation.isFinished; await yieldToEventLoop()) simulation.run(EVENTS_BETWEEN_YIELDS);
}

/** Runs a scenario to its end, and writes these files as it goes. */
export async function runRecorded(
  scenario: string,
  options: SimulationOptions,
  outputs: Outputs,
  { format, window, stepNs }: RecordingOptions,
): Promise<Simulation> {
  const source = await SimulatedSource.open(scenario, options);
  const { inputs, about, resolved } = source;
  await checkOutputs(outputs, inputs);
  const simulation = source.newSimulation();
  const probe = Simulation.probe(simulation);
  if (stepNs !== undefined && !(simulation.durationNs / stepNs <= MAX_STEPS))
    throw new InputError(`--step: the series would have over ${grouped(MAX_STEPS)} rows. Give a longer step.`);
  const withFile = (path: string | undefined, work: (write?: Write) => Promise<void>): Promise<void> =>
    path === undefined ? work() : writeWhole(path, inputs, work);

  const series: SeriesPoint[] = [];
  const usualNs = usualStepNs(simulation.durationNs);
  await withFile(outputs.requests, (toRequests) =>
    withFile(outputs.series, async (toSeries) => {
      if (toRequests) writeRequests(probe, toRequests);
      toSeries?.(SERIES_HEADER);
      const recorders = [
        toSeries && new SeriesRecorder(probe, stepNs ?? usualNs, (point) => toSeries(seriesRow(point))),
        outputs.report === undefined ? undefined : new SeriesRecorder(probe, usualNs, (point) => series.push(point)),
      ];
      if (outputs.trace !== undefined)
        await writeTrace(outputs.trace, format, inputs, async (sink) => {
          const recording = new Recording(simulation, about, window, sink);
          await (process.stderr.isTTY ? runWithProgress(recording, 'recording') : recording.finish());
        });
      await finish(simulation);
      for (const recorder of recorders) recorder?.finish();
    }),
  );
  if (outputs.report !== undefined) {
    const { runPage } = await import('../report/run-page.ts');
    const run = { name: about.name, content: about.scenario, resolved, series, statistics: probe.statistics };
    await writeWhole(outputs.report, inputs, (write) => write(runPage({ ...run, result: simulation.result() })));
  }
  return simulation;
}
