import type { CheckResult } from './check/scsi/result.ts';
import type { OwnCheckOptions } from './check/scsi/task.ts';
import { withOverrides } from './config/parse.ts';
import { resolveScenario } from './config/resolve.ts';
import type { Scenario } from './config/schema.ts';
import { scenarioError } from './config/source.ts';
import { readScenario } from './node/load.ts';
import { provideLibrary } from './node/script-source.ts';
import { Simulation, type SimulationOptions } from './runtime/simulation.ts';
import type { Expectation } from './script/expectation.ts';
import type { OwnProtocol } from './script/parts/own-protocol.ts';
import { isProtocol } from './script/parts/parts.ts';
import { checkReport } from './ui/report/check.ts';
import { expectationLines } from './ui/report/expectations.ts';

provideLibrary(() => import('./api.ts'));

export interface SpindleMatchers {
  /** Runs the scenario, and checks these expectations in place of its own. */
  toMeet(expected: Expectation | readonly Expectation[], options?: SimulationOptions): Promise<void>;
  /** Runs the scenario, and checks its own `expect`. */
  toMeetItsExpectations(options?: SimulationOptions): Promise<void>;
  toMissNoDeadline(options?: SimulationOptions): Promise<void>;
  /** Model-checks a scenario or a protocol. It fails unless every property is proved, so "inconclusive" fails too. */
  toPassCheck(options?: OwnCheckOptions<string>): Promise<void>;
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

async function matchCheck(
  subject: Subject | OwnProtocol | CheckResult<string, string>,
  options: OwnCheckOptions<string> = {},
): Promise<MatchResult> {
  const { check } = await import('./check/scsi/check.ts');
  const isResult = typeof subject === 'object' && 'method' in subject;
  const result = isResult
    ? subject
    : await check({ ...options, ...(isProtocol(subject) ? { protocol: subject } : { scenario: subject }) });
  for (const warning of result.warnings) console.warn(`spindle: warning: ${warning}`);
  const pass = Object.values(result.properties).every(({ holds }) => holds === true);
  const heading = pass ? 'Every property is proved:' : 'Not every property is proved:';
  return {
    pass,
    message: () => [heading, checkReport(result), ...(result.limit ? [`Stopped: ${result.limit}.`] : [])].join('\n'),
  };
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
  toPassCheck: matchCheck,
};
