import type { EngineName } from '../../kernel/engines.ts';
import { SYSTEMS } from '../../systems/index.ts';
import { runTrial, type OnFraction, type Problem, type Resolve, type Trial } from '../trials/trial.ts';
import { bandwidthProblem } from './bandwidth.ts';
import { hasPassingLoad, peakLoad } from './peak-load.ts';

/** Work that was offered and not done, though no deadline was missed. */
function undoneIn({ result }: Trial, system: keyof typeof SYSTEMS | undefined, maxMiss: number): Problem | undefined {
  const text = system && SYSTEMS[system].undoneWork?.(result[system]!);
  if (text !== undefined) return { kind: 'space', text };
  return maxMiss === 0 && result.viewers.glitches > 0
    ? { kind: 'unsteady', text: 'a stream loses or waits for its data' }
    : undefined;
}

/**
 * A trial that a short run cannot flatter. All its work must be done, its streams must be within the physical bounds,
 * and viewers who have yet to arrive or who leave must fit at their peak too.
 */
export async function steadyTrial(
  resolveWith: Resolve,
  engine: EngineName,
  maxMiss: number,
  onFraction: OnFraction,
  untilNs?: number,
): Promise<Trial> {
  const written = await resolveWith({});
  const load = peakLoad(written);
  const atPeak = Object.keys(load).length > 0 ? await resolveWith(load) : written;
  const peak = hasPassingLoad(written) ? await runTrial(atPeak, engine, maxMiss, onFraction, untilNs) : undefined;
  if (peak?.fits === false) return peak;
  const trial = { ...(await runTrial(written, engine, maxMiss, onFraction, untilNs)), ...(peak && { peak }) };
  const problem = trial.fits
    ? (undoneIn(trial, written.system, maxMiss) ?? bandwidthProblem(atPeak, maxMiss))
    : undefined;
  return problem ? { ...trial, fits: false, problem } : trial;
}
