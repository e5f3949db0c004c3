import { withOverrides } from './config/parse.ts';
import { resolveScenario } from './config/resolve.ts';
import type { Scenario } from './config/schema.ts';
import { scenarioError } from './config/source.ts';
import { readScenario } from './node/load.ts';
import { provideLibrary } from './node/script-source.ts';
import { Simulation, type SimulationOptions } from './runtime/simulation.ts';
import type { Expectation } from './script/expectation.ts';
import { expectationLines } from './ui/report/expectations.ts';

provideLibrary(() => import('./api.ts'));

export interface SpindleMatchers {
  /** Runs the scenario, and checks these expectations in place of its own. */
  toMeet(expected: Expectation | readonly Expectation[], options?: SimulationOptions): Promise<void>;
  /** Runs the scenario, and checks its own `expect`. */
  toMeetItsExpectations(options?: SimulationOptions): Promise<void>;
  toMissNoDeadline(options?: SimulationOptions): Promise<void>;
}

interface MatchResult {
  readonly pass: boolean;
  readonly message: () => string;
}

type Subject = Scenario | string;

async function matchRun(scenario: Subject, expected: unknown, options: SimulationOptions = {}): Promise<MatchResult> {
  let source = await readScenario(scenario, options);
  if (expected !== undefined) source = withOverrides(source, { set: { expect: [expected].flat() } }, 'toMeet');
  const resolved = await resolveScenario(source);
  if (resolved.settings.expect.length === 0) throw scenarioError(source, ['expect'], 'there is no expectation to meet');
  const simulation = new Simulation(resolved, options);
  simulation.run();
  const { expectations } = simulation.result();
  const pass = expectations.every(({ met }) => met);
  const heading = pass ? 'The run met every expectation:' : 'The run did not meet every expectation:';
  return { pass, message: () => [heading, ...expectationLines(expectations, scenario, options)].join('\n') };
}

/** For `expect.extend`. Each takes a scenario, a file or a shipped name, and must be awaited. */
export const matchers = {
  toMeet: (
    scenario: Subject,
    expected: Expectation | readonly Expectation[],
    options?: SimulationOptions,
  ): Promise<MatchResult> => matchRun(scenario, expected ?? [], options),
  toMeetItsExpectations: (scenario: Subject, options?: SimulationOptions): Promise<MatchResult> =>
    matchRun(scenario, undefined, options),
  toMissNoDeadline: (scenario: Subject, options?: SimulationOptions): Promise<MatchResult> =>
    matchRun(scenario, { value: 'realtime.missed', equals: 0 }, options),
};
