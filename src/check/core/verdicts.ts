import { diskIds } from '../../../machines/scsi/ids.ts';
import type { CheckTask } from '../scsi/job.ts';
import type { Property, StateProperty, WaitProperty } from '../scsi/properties.ts';
import type { Findings, Path } from './findings.ts';
import type { ExpectedEnd } from './replay.ts';

/** A path that shows something, before it has been replayed. */
export interface Witness {
  readonly summary: string;
  readonly path: Path;
  readonly expected: ExpectedEnd;
  /** The SCSI id of the disk that waits. */
  readonly disk?: number;
}

export interface Evaluation {
  /** Null if the search could not tell. */
  readonly holds: boolean | null;
  readonly bound?: number;
  readonly boundByDisk?: readonly (number | null)[];
  readonly longestSeen?: number;
  readonly counterexample?: Witness;
  readonly example?: Witness;
}

export function evaluateSafety({ violation, isComplete }: Findings): Evaluation {
  if (violation === undefined) return { holds: isComplete || null };
  const { path, broken, thrown } = violation;
  const counterexample: Witness =
    broken === undefined
      ? { path, summary: `a machine fails in the last step: ${thrown}`, expected: { kind: 'throws' } }
      : { path, summary: `"${broken}" is broken after the last step`, expected: { kind: 'unsafe', broken } };
  return { holds: false, counterexample };
}

export function evaluate(task: CheckTask, findings: Findings, name: string, property: Property): Evaluation {
  return property.kind === 'wait'
    ? evaluateWait(task, findings, name, property)
    : evaluateState(findings, name, property);
}

function evaluateState({ examples, isComplete }: Findings, name: string, { kind, test }: StateProperty): Evaluation {
  const path = examples.get(name);
  if (path === undefined) return { holds: isComplete ? kind === 'always' : null };
  const isMet = kind === 'sometimes';
  const evidence: Witness = {
    path,
    summary: `"${name}" is ${isMet} after the last step`,
    expected: { kind: 'reaches', test: ({ model }) => Boolean(test(model.channel)) === isMet },
  };
  return isMet ? { holds: true, example: evidence } : { holds: false, counterexample: evidence };
}

function evaluateWait(task: CheckTask, { waits, isComplete }: Findings, name: string, wait: WaitProperty): Evaluation {
  const { worst, witness } = waits.get(name)!;
  const most = Math.max(...worst);
  const figures = isComplete
    ? { ...(most < Infinity && { bound: most }), boundByDisk: worst.map((bound) => (bound < Infinity ? bound : null)) }
    : { ...(most < Infinity && { longestSeen: most }) };
  if (witness === undefined) return { holds: isComplete || null, ...figures };
  const disk = diskIds(task.search.disks)[witness.disk]!;
  const howLong =
    witness.loopStart === undefined ? `for more than ${wait.atMost} transfers` : 'for ever while the loop repeats';
  const summary = `${wait.subject ?? 'a request'} of disk ${disk} waits ${howLong}`;
  const expected: ExpectedEnd = { kind: 'waits', wait, disk: witness.disk };
  return { holds: false, ...figures, counterexample: { summary, path: witness, expected, disk } };
}
