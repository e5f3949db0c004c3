import type { Findings, Path } from './findings.ts';
import type { Property, StateProperty, WaitProperty } from './model.ts';
import type { ExpectedEnd } from './replay.ts';

/** A path that shows something, before it has been replayed. */
export interface Witness<View> {
  readonly path: Path;
  readonly expected: ExpectedEnd<View>;
}

export interface Evaluation<View> {
  /** Null if the search could not tell. */
  readonly holds: boolean | null;
  /** For a wait, in services: the bound, each party's own (null if it has none), or else the longest that was seen. */
  readonly bound?: number;
  readonly boundByParty?: readonly (number | null)[];
  readonly longestSeen?: number;
  readonly boundNs?: number;
  readonly counterexample?: Witness<View>;
  readonly example?: Witness<View>;
}

export function evaluateSafety<View>({ violation, isComplete }: Findings): Evaluation<View> {
  if (violation === undefined) return { holds: isComplete || null };
  const { path, broken, thrown } = violation;
  return {
    holds: false,
    counterexample: {
      path,
      expected: broken === undefined ? { kind: thrown === undefined ? 'loops' : 'throws' } : { kind: 'unsafe', broken },
    },
  };
}

export function evaluate<View>(findings: Findings, name: string, property: Property<View>): Evaluation<View> {
  return property.kind === 'wait' ? evaluateWait(findings, name, property) : evaluateState(findings, name, property);
}

function evaluateState<View>(
  { examples, isComplete }: Findings,
  name: string,
  { kind, test }: StateProperty<View>,
): Evaluation<View> {
  const path = examples.get(name);
  if (path === undefined) return { holds: isComplete ? kind === 'always' : null };
  const isMet = kind === 'sometimes';
  const witness: Witness<View> = { path, expected: { kind: 'reaches', test: (view) => Boolean(test(view)) === isMet } };
  return isMet ? { holds: true, example: witness } : { holds: false, counterexample: witness };
}

function evaluateWait<View>({ waits, isComplete }: Findings, name: string, wait: WaitProperty<View>): Evaluation<View> {
  const { worst, worstNs = Infinity, witness } = waits.get(name)!;
  const most = Math.max(...worst);
  const figures = isComplete
    ? {
        ...(most < Infinity && { bound: most }),
        ...(worstNs < Infinity && { boundNs: worstNs }),
        boundByParty: worst.map((bound) => (bound < Infinity ? bound : null)),
      }
    : { ...(most < Infinity && { longestSeen: most }) };
  if (witness === undefined) return { holds: isComplete || null, ...figures };
  return {
    holds: false,
    ...figures,
    counterexample: { path: witness, expected: { kind: 'waits', wait, party: witness.party } },
  };
}
