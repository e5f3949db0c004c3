import { grouped, printable, quoted, spaced } from '../common/printable.ts';
import { sumOf, tally } from '../common/sums.ts';
import { counted } from '../common/table.ts';
import { PART_NAMES, PARTS, type Part } from '../model/actors/stages.ts';
import type { DriveQueueWait } from './drive-queue.ts';
import { durationText } from './time-text.ts';
import { typeText } from './vocabulary.ts';
import { lastToEnd, type Cause, type Explanation, type ParentSummary, type PartsNs, type Resource } from './why.ts';

/** Below this share of a response time, a wait is not worth a sentence. */
const NOTABLE = 0.1;

const largest = (parts: PartsNs): [Part, number] =>
  (Object.entries(parts) as [Part, number][]).reduce((a, b) => (b[1] > a[1] ? b : a));
const share = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;
const requests = (count: number): string => `${count} other request${count === 1 ? '' : 's'}`;

type Outcome = Pick<Explanation, 'doneNs' | 'failed' | 'lateByNs' | 'responseNs'>;

/** "Request #7 was 12 ms late." */
export function headline(explanation: Explanation): string {
  const { request, parent } = explanation;
  const noun = parent || request.purpose ? 'Operation' : 'Request';
  const subject = `${noun} #${request.id}${request.name === undefined ? '' : ` (${printable(request.name)})`}`;
  return outcomeText(subject, request.deadlineNs, explanation);
}

/** "2 for parity and 1 for rebuild"; empty if all were for clients. */
function purposesText(operations: readonly { readonly purpose?: string | undefined }[]): string {
  const others = operations.flatMap(({ purpose = 'client' }) => (purpose === 'client' ? [] : printable(purpose)));
  return [...tally(others)].map(([purpose, count]) => `${count} for ${purpose}`).join(' and ');
}

const heldText = ({ heldNs = 0, responseNs }: ParentSummary): string =>
  heldNs > NOTABLE * responseNs
    ? ` For ${durationText(heldNs)} it had none at a disk, and waited in the array's stripe cache for its rows or for room.`
    : '';

/** What became of a logical request, and which operation it waited for. */
export function parentText(parent: ParentSummary): string {
  const { id, via, operations } = parent;
  const outcome = `${outcomeText(`${parent.write ? 'The write' : 'The read'} #${id} of ${grouped(parent.bytes)} bytes`, parent.deadlineNs, parent)}.`;
  const last = lastToEnd(operations);
  if (last === undefined)
    return `${outcome} The trace has no disk operation for it: all that time was spent in ${printable(via ?? 'the host')}.`;
  const purposes = purposesText(operations);
  const count = `${counted(operations.length, 'disk operation')} for it${purposes && ` (${purposes})`}`;
  return `${outcome} The trace has ${count}, and #${last.id} on disk ${last.channel}.${last.disk} ${last.doneNs === null ? 'has not ended' : 'ended last'}.${heldText(parent)}`;
}

function outcomeText(
  subject: string,
  deadlineNs: number | null,
  { doneNs, failed, lateByNs, responseNs }: Outcome,
): string {
  if (failed) return `${subject} failed after ${durationText(responseNs)}`;
  if (doneNs === null) {
    const overdue = lateByNs > 0 ? `, ${durationText(lateByNs)} past its deadline` : '';
    return `${subject} is still unfinished after ${durationText(responseNs)}${overdue}`;
  }
  if (deadlineNs === null) return `${subject} took ${durationText(responseNs)}, and had no deadline`;
  if (lateByNs > 0) return `${subject} was ${durationText(lateByNs)} late`;
  return `${subject} was on time, with ${durationText(deadlineNs - doneNs)} to spare`;
}

/** The parts to show, each with its time. A user's protocol takes the place of the tokens. */
export const shownParts = ({ protocol, partsNs }: Explanation): [Part, number][] =>
  PARTS.filter((part) => part !== (protocol === undefined ? 'protocolWait' : 'tokenWait')).map((part) => [
    part,
    partsNs[part] ?? 0,
  ]);

function protocolWaitText(protocol: string, stages: Explanation['stages']): string {
  const waits = Object.entries({
    protocolWait: 'before its first command',
    protocolReadWait: 'after its PRE-FETCH',
  }).flatMap(([wanted, when]) => {
    const wait = stages.find(({ stage, fromNs, toNs }) => stage === wanted && toNs > fromNs);
    return wait ? `for ${durationText(wait.toNs - wait.fromNs)} ${when}` : [];
  });
  return `The protocol ${quoted(protocol)} held it ${waits.join(' and ')}.`;
}

function driveQueueText({ waitNs, passedOverFor, writeBackNs }: DriveQueueWait): string[] {
  const wait = `It waited for ${durationText(waitNs)} in the drive's own queue`;
  const later = `${counted(passedOverFor.length, 'command')} that came later`;
  return [
    ...(passedOverFor.length > 0
      ? [
          `${wait}, and was passed over there for ${later}. The drive chooses by positioning time, and knows no deadline.`,
        ]
      : []),
    ...(writeBackNs > NOTABLE * waitNs
      ? [`For ${durationText(writeBackNs)} of its wait in the drive, the arm was writing back the cache.`]
      : []),
  ];
}

/** The explanation in a few sentences. */
export function verdict({
  request,
  disk,
  protocol,
  parent,
  stages,
  responseNs,
  partsNs,
  beforeTraceNs,
  ahead,
  aheadPartsNs,
  driveQueue,
  faults,
}: Explanation): string {
  const sentences: string[] = [];
  const competitors = (wanted: Resource): number => ahead.filter(({ resource }) => resource === wanted).length;
  const isNotable = (part: Part): boolean => (partsNs[part] ?? 0) > NOTABLE * responseNs;
  const nameOf = (part: Part): string =>
    part === 'protocolWait' ? `waiting for the protocol ${quoted(protocol ?? '')}` : PART_NAMES[part];
  const wasMostlyHeld = parent !== undefined && (parent.heldNs ?? 0) > parent.responseNs / 2;
  if (wasMostlyHeld)
    sentences.push(
      `Its request spent ${share(parent.heldNs!, parent.responseNs)} of its ${durationText(parent.responseNs)} waiting in the array's stripe cache, and not at a disk. What follows is only about its last operation.`,
    );
  if (disk)
    sentences.push(
      `Its disk is the server's disk ${disk.index}, whose drive is ${printable(disk.drive ?? 'unknown')}.`,
    );
  if (request.purpose) sentences.push(`It is for ${printable(request.purpose)}.`);
  if (faults) sentences.push(`Its disk had a fault: ${printable(faults.join(', '))}.`);
  if (beforeTraceNs > 0) sentences.push(`Its first ${durationText(beforeTraceNs)} lie before the trace begins.`);
  const [top, topNs] = largest(partsNs);
  if (topNs > 0) {
    sentences.push(
      `The largest part of its ${durationText(responseNs)} is ${nameOf(top)}: ${share(topNs, responseNs)}.`,
    );
  }
  if (isNotable('queue') && competitors('disk') > 0) {
    const [theirs, theirsNs] = largest(aheadPartsNs);
    const total = sumOf(Object.values(aheadPartsNs));
    sentences.push(
      `While it queued, its disk served ${requests(competitors('disk'))}, and ` +
        `${share(theirsNs, total)} of their time was ${nameOf(theirs)}.`,
    );
  }
  const purposes = purposesText(ahead.filter(({ resource }) => resource === 'disk'));
  if (isNotable('queue') && purposes) sentences.push(`Among them were ${purposes}.`);
  if (driveQueue) sentences.push(...driveQueueText(driveQueue));
  if (isNotable('busWait') && competitors('bus') > 0) {
    sentences.push(`While SCSI id ${request.disk} waited for the bus, ${requests(competitors('bus'))} used it.`);
  }
  if (isNotable('tokenWait') && competitors('token') > 0) {
    sentences.push(`While it waited for a token, ${requests(competitors('token'))} held one.`);
  }
  if (protocol !== undefined && partsNs.protocolWait) sentences.push(protocolWaitText(protocol, stages));
  if (isNotable('protocolWait') && competitors('protocol') > 0) {
    sentences.push(`Meanwhile ${counted(competitors('protocol'), 'other read')} went ahead of it.`);
  }
  if (parent) sentences.push(`It is part of a larger request. ${parentText(parent)}`);
  return sentences.join(' ');
}

const DELAYS: ReadonlyMap<string, string> = new Map([
  ['dataTime', 'data transfer'],
  ['seekTime', 'seek'],
  ['rotationalLatency', 'rotation'],
  ['mediaTime', 'media access'],
  ['retryTime', 'retries'],
  ['recalibrationTime', 'recalibration'],
  ['resetTime', 'reset'],
  ['readGap', 'READ gap'],
  ['commandTime', 'command'],
  ['statusTime', 'status'],
  ['segmentTime', 'playing a block'],
]);

export const causeText = ({ type, actor, opaque }: Cause): string =>
  `${opaque || type.startsWith('xstate.') ? typeText(type) : (DELAYS.get(type) ?? spaced(type))} on ${actor}`;
