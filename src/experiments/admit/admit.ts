import type { Overrides } from '../../config/parse.ts';
import { resolveScenario } from '../../config/resolve.ts';
import { refuser, withSetting, type ScenarioSource } from '../../config/source.ts';
import type { Verdict } from '../../model/admission/verdict.ts';
import { SYSTEMS } from '../../systems/index.ts';
import { decide, namesATest, readAdmissionSource, type Decision } from './admission-file.ts';

/** The object that `spindle admit --json` prints. The other keys are the test's own figures. */
export type AdmitResult = Verdict & {
  readonly version: 1;
  readonly test: string;
  readonly warnings: readonly string[];
  readonly [figure: string]: unknown;
};

async function decideScenario(source: ScenarioSource): Promise<Decision> {
  let resolved = await resolveScenario(source);
  const { system } = resolved;
  const tests = system && SYSTEMS[system].tests;
  if (system === undefined || tests === undefined) {
    const policies = Object.values(SYSTEMS).flatMap((each) => (each.tests ? Object.keys(each.policies) : []));
    throw refuser(source)(
      ['scheduler', 'policy'],
      `"${resolved.settings.scheduler.policy}" promises nothing, so it has no admission test. Use one of ${policies.join(', ')}, ` +
        'or find its limit with spindle capacity',
    );
  }
  if (resolved.settings.admission === 'none') {
    const test = tests.find((name) => name === resolved.settings.scheduler.policy) ?? tests[0];
    resolved = await resolveScenario(withSetting(source, ['admission'], test, 'admit'));
  }
  const answer = SYSTEMS[system].prepare(resolved).admit?.();
  if (answer === undefined) throw resolved.refuse(['admission'], 'this test works only in a run. Use "spindle run"');
  const { test, rows, ...verdict } = answer;
  return {
    test,
    verdict,
    warnings: resolved.warnings,
    rows: [['Streams', `${verdict.streams.admitted} of ${verdict.streams.offered} admitted`], ...rows],
  };
}

export async function decideAdmission(input: object | string, overrides: Overrides = {}): Promise<Decision> {
  const source = await readAdmissionSource(input, overrides);
  return namesATest(source) ? decide(source) : decideScenario(source);
}

export const admitResult = ({ test, verdict, warnings = [] }: Decision): AdmitResult => ({
  version: 1,
  test,
  ...verdict,
  warnings,
});

/** `input` is a test's input or a scenario: an object, the path of a file, or the name of a shipped scenario. */
export async function admit(input: object | string, overrides: Overrides = {}): Promise<AdmitResult> {
  return admitResult(await decideAdmission(input, overrides));
}
