import { NS_PER_MS } from '../../common/units.ts';
import type { Operation } from '../../model/io/operation.ts';
import { isMiss } from '../../model/io/request.ts';
import type { Violation } from '../expectation.ts';
import type { Figure } from '../result-paths.ts';
import { shown, violationAt, type AssertionContext } from './context.ts';

interface Ending {
  readonly request: Operation;
  readonly failed?: true;
  /** Of a `missed` notice, which has no request. */
  readonly diskIndex: number;
}

/** A logical request, or a disk operation, which has a disk as well. */
type Counted = Pick<Operation, 'id' | 'issuedNs' | 'deadlineNs' | 'block'> & { readonly diskIndex?: number };

/**
 * Notes the first event that takes a figure past its upper limit: the miss, failure or glitch that is one too many, or
 * the first response or wait that is longer. With no limit, as for a ratio, it notes the longest.
 */
export function watchFor(
  { kernel, warmupNs, ledger }: AssertionContext,
  dottedPath: string,
  limit: number | undefined,
): (figure: Figure) => Violation | undefined {
  const [subject, ...keys] = dottedPath.split('.');
  const owner = ({ diskIndex }: Partial<Counted>): string => (subject === 'disks' ? String(diskIndex) : '');
  const seen = new Map<string, { amount: number; offence?: Violation }>();
  const tally = (key: string): { amount: number; offence?: Violation } =>
    seen.get(key) ?? seen.set(key, { amount: 0 }).get(key)!;
  const count = (text: string, request?: Partial<Counted>): void => {
    const entry = tally(request ? owner(request) : '');
    if (++entry.amount > (limit ?? 0)) entry.offence ??= violationAt(kernel, text, request?.id);
  };
  const measure = (verb: string, request: Counted, sinceNs: number): void => {
    const entry = tally(owner(request));
    const ms = (kernel.nowNs - sinceNs) / NS_PER_MS;
    if (limit === undefined ? ms <= entry.amount : ms <= limit || entry.offence) return;
    Object.assign(entry, {
      amount: ms,
      offence: violationAt(kernel, `request #${request.id} ${verb} ${shown(ms)} ms`, request.id),
    });
  };
  const on = (type: string, listener: (notice: Ending, from: string) => void): void =>
    kernel.listen(type, (notice, from) => kernel.nowNs >= warmupNs && listener(notice as unknown as Ending, from.id));
  const isOfSubject = ({ deadlineNs }: Counted): boolean =>
    subject === 'disks' || (subject === 'bestEffort') === (deadlineNs === Infinity);

  if (keys.includes('busWaitMs'))
    on('transferWon', ({ request }) => measure('waited for the bus for', request, request.readyNs));
  if (keys.includes('glitches') || keys.includes('stalledMs')) {
    for (const type of ['stalled', 'skipped']) on(type, (_, from) => count(`${from} ${type}`));
  }
  if (keys.includes('missed'))
    on('missed', ({ diskIndex }, from) => count(`${from} missed a deadline with no request under way`, { diskIndex }));
  if (keys.includes('turnedAway')) on('turnedAway', (_, from) => count(`${from} was turned away`));
  const ended = (request: Counted, failed: boolean): void => {
    if (kernel.nowNs < warmupNs || !isOfSubject(request)) return;
    if (failed && request.block >= 0 && keys.includes('glitches')) count(`request #${request.id} failed`, request);

    const isCounted = keys.includes('failed')
      ? failed
      : keys.includes('missed') && isMiss(request, kernel.nowNs, failed);
    const lateMs = shown((kernel.nowNs - request.deadlineNs) / NS_PER_MS);
    if (isCounted) count(`request #${request.id} ${failed ? 'failed' : `ended ${lateMs} ms late`}`, request);
    if (keys.includes('responseMs') && !failed) measure('took', request, request.issuedNs);
  };
  // A disk's figures count operations, and all others count logical requests.
  if (subject === 'disks') on('completed', ({ request, failed = false }) => ended(request, failed));
  else ledger.onRequestEnded((request) => ended(request, request.hasFailed));

  return ({ path }) => {
    const key = subject === 'disks' ? path[1]! : '';
    const offence = seen.get(key)?.offence;
    if (offence !== undefined || !keys.includes('missed')) return offence;
    const inFlight: readonly Counted[] = subject === 'disks' ? ledger.operations : ledger.requests;
    const [starved] = inFlight
      .filter((request) => owner(request) === key && request.deadlineNs < kernel.nowNs)
      .sort((a, b) => a.deadlineNs - b.deadlineNs || a.id - b.id);
    return starved && violationAt(kernel, `request #${starved.id} is unfinished past its deadline`, starved.id);
  };
}
