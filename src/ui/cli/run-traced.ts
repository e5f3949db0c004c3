import type { Simulation, SimulationOptions } from '../../runtime/simulation.ts';
import { Recording } from '../../trace/recording.ts';
import { SimulatedSource } from '../../trace/scenario-source.ts';
import type { Window } from '../../trace/source.ts';
import { writeTrace, type TraceFormat } from '../../trace/write-trace.ts';
import { runWithProgress } from './progress.ts';

/** Runs a scenario to the end of a window, which it writes to a file, and returns the run for finishing. */
export async function runTraced(
  scenario: string,
  options: SimulationOptions,
  file: { readonly path: string; readonly format: TraceFormat; readonly window: Window },
): Promise<Simulation> {
  const source = await SimulatedSource.open(scenario, options);
  const simulation = source.newSimulation();
  await writeTrace(file.path, file.format, source.inputs, async (sink) => {
    const recording = new Recording(simulation, source.about, file.window, sink);
    // Without a bar to draw, runWithProgress never yields, and Ctrl-C could not remove the unfinished file.
    await (process.stderr.isTTY ? runWithProgress(recording, 'recording') : recording.finish());
  });
  return simulation;
}
