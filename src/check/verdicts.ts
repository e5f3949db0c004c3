import { diskIds } from '../../machines/scsi-ids.ts';
import type { Findings, Path } from './findings.ts';
import type { Job } from './job.ts';
import type { Property, StateProperty, WaitProperty } from './properties.ts';
import type { Claim } from './replay.ts';

/** A path that shows something, before it has been replayed. */
export interface Evidence {
  readonly summary: string;
  readonly path: Path;
  readonly claim: Claim;
  /** The SCSI id of the disk that waits. */
  readonly disk?: number;
}

export interface Judgement {
  /** Null if the search could not tell. */
  readonly holds: boolean | null;
  readonly bound?: number;
  readonly boundByDisk?: readonly (number | null)[];
  readonly longestSeen?: number;
  readonly counterexample?: Evidence;
  readonly example?: Evidence;
}

export function judgeSafety({ violation, isComplete }: Findings): Judgement {
  if (violation === undefined) return { holds: isComplete || null };
  const { path, broken, thrown } = violation;
  const counterexample: Evidence =
    broken === undefined
      ? { path, summary: `a machine fails in the last step: ${thrown}`, claim: { kind: 'throws' } }
      : { path, summary: `"${broken}" is broken after the last step`, claim: { kind: 'unsafe', broken } };
  return { holds: false, counterexample };
}

export function judge(job: Job, findings: Findings, name: string, property: Property): Judgement {
  return property.kind === 'wait' ? judgeWait(job, findings, name, property) : judgeState(findings, name, property);
}

function judgeState({ examples, isComplete }: Findings, name: string, { kind, test }: StateProperty): Judgement {
  const path = examples.get(name);
  if (path === undefined) return { holds: isComplete ? kind === 'always' : null };
  const isMet = kind === 'sometimes';
  const evidence: Evidence = {
    path,
    summary: `"${name}" is ${isMet} after the last step`,
    claim: { kind: 'reaches', test: ({ model }) => Boolean(test(model.channel)) === isMet },
  };
  return isMet ? { holds: true, example: evidence } : { holds: false, counterexample: evidence };
}

function judgeWait(job: Job, { waits, isComplete }: Findings, name: string, wait: WaitProperty): Judgement {
  const { worst, witness } = waits.get(name)!;
  const most = Math.max(...worst);
  const figures = isComplete
    ? { ...(most < Infinity && { bound: most }), boundByDisk: worst.map((bound) => (bound < Infinity ? bound : null)) }
    : { ...(most < Infinity && { longestSeen: most }) };
  if (witness === undefined) return { holds: isComplete || null, ...figures };
  const disk = diskIds(job.search.disks)[witness.disk]!;
  const howLong =
    witness.loopStart === undefined ? `for more than ${wait.atMost} transfers` : 'for ever while the loop repeats';
  const summary = `${wait.subject ?? 'a request'} of disk ${disk} waits ${howLong}`;
  const claim: Claim = { kind: 'waits', wait, disk: witness.disk };
  return { holds: false, ...figures, counterexample: { summary, path: witness, claim, disk } };
}
