import { printable } from '../common/printable.ts';
import { durationText } from './time-text.ts';
import { PART_NAMES, PARTS, spaced, type Part } from './vocabulary.ts';
import type { Cause, Explanation, Resource } from './why.ts';

/** Below this share of a response time, a wait is not worth a sentence. */
const NOTABLE = 0.1;

const largest = (parts: Readonly<Record<Part, number>>): Part => PARTS.reduce((a, b) => (parts[b] > parts[a] ? b : a));
const share = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;
const requests = (count: number): string => `${count} other request${count === 1 ? '' : 's'}`;

/** "Request #7 was 12 ms late." */
export function headline({ request, doneNs, failed, lateByNs, responseNs }: Explanation): string {
  const subject = `Request #${request.id}${request.name === undefined ? '' : ` (${printable(request.name)})`}`;
  if (failed) return `${subject} failed after ${durationText(responseNs)}`;
  if (doneNs === null) {
    const overdue = lateByNs > 0 ? `, ${durationText(lateByNs)} past its deadline` : '';
    return `${subject} is still unfinished after ${durationText(responseNs)}${overdue}`;
  }
  if (request.deadlineNs === null) return `${subject} took ${durationText(responseNs)}, and had no deadline`;
  if (lateByNs > 0) return `${subject} was ${durationText(lateByNs)} late`;
  return `${subject} was on time, with ${durationText(request.deadlineNs - doneNs)} to spare`;
}

/** The explanation in a few sentences. */
export function verdict({ request, responseNs, partsNs, beforeTraceNs, ahead, aheadPartsNs }: Explanation): string {
  const sentences: string[] = [];
  const competitors = (wanted: Resource): number => ahead.filter(({ resource }) => resource === wanted).length;
  const isNotable = (part: Part): boolean => partsNs[part] > NOTABLE * responseNs;
  if (beforeTraceNs > 0) sentences.push(`Its first ${durationText(beforeTraceNs)} lie before the trace begins.`);
  const top = largest(partsNs);
  if (partsNs[top] > 0) {
    sentences.push(
      `The largest part of its ${durationText(responseNs)} is ${PART_NAMES[top]}: ${share(partsNs[top], responseNs)}.`,
    );
  }
  if (isNotable('queue') && competitors('disk') > 0) {
    const theirs = largest(aheadPartsNs);
    const total = PARTS.reduce((sum, part) => sum + aheadPartsNs[part], 0);
    sentences.push(
      `While it queued, its disk served ${requests(competitors('disk'))}, and ` +
        `${share(aheadPartsNs[theirs], total)} of their time was ${PART_NAMES[theirs]}.`,
    );
  }
  if (isNotable('busWait') && competitors('bus') > 0) {
    sentences.push(`While SCSI id ${request.disk} waited for the bus, ${requests(competitors('bus'))} used it.`);
  }
  if (isNotable('tokenWait') && competitors('token') > 0) {
    sentences.push(`While it waited for a token, ${requests(competitors('token'))} held one.`);
  }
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

export const causeText = ({ type, actor }: Cause): string => `${DELAYS.get(type) ?? spaced(type)} on ${actor}`;
