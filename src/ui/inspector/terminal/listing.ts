import { printable } from '../../../common/printable.ts';
import type { Facts } from '../../../model/actors/view.ts';
import type { ActorRecord, ChartRecord, EventRecord, Sink } from '../../../trace/format.ts';
import { noteSentence, showsPlanning, slackText } from '../../../trace/schedule-text.ts';
import { applyEvent, copyOf } from '../../../trace/snapshot.ts';
import type { TraceSource, Window } from '../../../trace/source.ts';
import { clockText } from '../../../trace/time-text.ts';
import { eventFilter, type Filters } from './event-filter.ts';

const FLUSH_LENGTH = 2 ** 14;
/** Up to the column "to". */
const DETAIL_INDENT = ' '.repeat(44);

export interface ListingOptions extends Filters {
  readonly limit?: number;
  readonly json?: boolean;
}

const row = (
  sequence: string,
  time: string,
  from: string,
  to: string,
  type: string,
  request: string,
  change: string,
): string =>
  `${printable([sequence.padStart(8), time.padStart(13), from.padEnd(15), to.padEnd(15), type.padEnd(23), request.padEnd(7), change].join('  ')).trimEnd()}\n`;

function eventRow(event: EventRecord, before: readonly string[]): string {
  const { sequence, timeNs, from, to, type, timer, request, state = before } = event;
  const left = before.filter((path) => !state.includes(path)).join(', ');
  const entered = state.filter((path) => !before.includes(path)).join(', ');
  return row(
    String(sequence),
    clockText(timeNs),
    timer ? '' : from,
    to,
    timer ? `after ${type}` : type,
    request === undefined ? '' : `#${request}`,
    entered && `${left} -> ${entered}`,
  );
}

/** The lines under an event: what it changed of a planner's facts, and its notes. */
function planningRows({ to, facts = {}, notes = [] }: EventRecord, now: Facts): string {
  const { slackNs, plan, level } = showsPlanning(now) ? facts : ({} as Facts);
  const figures = [
    ...(slackNs === undefined ? [] : [`slack ${slackText(slackNs)}`]),
    ...(level === undefined ? [] : [`buffer ${level}${now.capacity === undefined ? '' : ` of ${now.capacity}`}`]),
  ];
  const steps = plan?.length === 0 ? ['none'] : (plan ?? []);
  return [
    ...notes.map((note) => noteSentence(note, to)),
    ...(figures.length > 0 ? [figures.join(', ')] : []),
    ...steps.map((step, index) => `${index === 0 ? 'plan:' : '     '} ${step}`),
  ]
    .map((line) => `${DETAIL_INDENT}${printable(line)}\n`)
    .join('');
}

/** Writes the events of a window that pass the filters, a line each, or as one JSON document. */
export async function listEvents(
  source: TraceSource,
  window: Window,
  options: ListingOptions,
  write: (text: string) => void,
): Promise<void> {
  const { json, limit = Infinity } = options;
  const actors = new Map<string, ActorRecord>();
  const charts: ChartRecord[] = [];
  const enough = new AbortController();
  let passes: ((event: EventRecord) => boolean) | undefined;
  let pending = json
    ? '{\n  "version": 1,\n  "events": ['
    : row('event', 'time', 'from', 'to', 'type', 'request', 'state');
  let listed = 0;

  const sink: Sink = (record) => {
    if (record.kind === 'chart') charts.push(record);
    if (record.kind === 'actor') actors.set(record.name, { ...record, ...copyOf(record) });
    if (record.kind !== 'event' && record.kind !== 'end') return;
    passes ??= eventFilter(options, [...actors.values()], charts);
    if (record.kind === 'end') return;
    const actor = actors.get(record.to)!;
    const before = actor.state;
    applyEvent(actor, record);
    if (listed < limit && passes(record)) {
      pending += json
        ? `${listed > 0 ? ',' : ''}\n    ${JSON.stringify(record)}`
        : eventRow(record, before) + planningRows(record, actor.facts);
      listed++;
    }
    if (listed >= limit) enough.abort();
    if (pending.length < FLUSH_LENGTH) return;
    write(pending);
    pending = '';
  };
  try {
    await source.read(window, sink, enough.signal);
  } catch (error) {
    if (!enough.signal.aborted) throw error;
  }
  write(json ? `${pending}\n  ]\n}\n` : pending);
}
