import { printable } from '../../../common/printable.ts';
import type { Facts } from '../../../model/actors/view.ts';
import type { ActorRecord, EventRecord, Sink } from '../../../trace/format.ts';
import { noteSentence, showsPlanning, slackText } from '../../../trace/schedule-text.ts';
import { applyEvent, copyOf } from '../../../trace/snapshot.ts';
import type { TraceSource, Window } from '../../../trace/source.ts';
import { clockText } from '../../../trace/time-text.ts';
import { eventText, isOpaque } from '../../../trace/vocabulary.ts';
import { EventFilter, type Filters } from './event-filter.ts';

const FLUSH_LENGTH = 2 ** 14;
/** Up to the column "to". */
const DETAIL_INDENT = ' '.repeat(44);

export interface ListingOptions extends Filters {
  readonly limit?: number;
  readonly json?: boolean;
}

/** Of the columns of names. A child's name begins with its parent's. */
const NAME_WIDTH = { shipped: 15, withChildren: 21 };

const row = (
  nameWidth: number,
  sequence: string,
  time: string,
  from: string,
  to: string,
  type: string,
  request: string,
  change: string,
): string =>
  `${printable([sequence.padStart(8), time.padStart(13), from.padEnd(nameWidth), to.padEnd(nameWidth), type.padEnd(23), request.padEnd(7), change].join('  ')).trimEnd()}\n`;

function eventRow(event: EventRecord, before: readonly string[], nameWidth: number): string {
  const { sequence, timeNs, from, to, timer, request, state = before } = event;
  const left = before.filter((path) => !state.includes(path)).join(', ');
  const entered = state.filter((path) => !before.includes(path)).join(', ');
  return row(
    nameWidth,
    String(sequence),
    clockText(timeNs),
    timer ? '' : from,
    to,
    eventText(event),
    request === undefined ? '' : `#${request}`,
    [entered && `${left} -> ${entered}`.trimStart(), event.facts?.running === false && '(ended)']
      .filter(Boolean)
      .join(' '),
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
  const enough = new AbortController();
  const filter = new EventFilter(options);
  let pending = json ? '{\n  "version": 1,\n  "events": [' : '';
  let nameWidth = 0;
  let listed = 0;

  const sink: Sink = (record) => {
    filter.add(record);
    if (record.kind === 'actor') actors.set(record.name, { ...record, ...copyOf(record) });
    if (!json && nameWidth === 0 && (record.kind === 'event' || record.kind === 'end')) {
      nameWidth = [...actors.values()].some(isOpaque) ? NAME_WIDTH.withChildren : NAME_WIDTH.shipped;
      pending = row(nameWidth, 'event', 'time', 'from', 'to', 'type', 'request', 'state');
    }
    if (record.kind !== 'event') return;
    const actor = actors.get(record.to)!;
    const before = actor.state;
    applyEvent(actor, record);
    if (listed < limit && filter.passes(record)) {
      pending += json
        ? `${listed > 0 ? ',' : ''}\n    ${JSON.stringify(record)}`
        : eventRow(record, before, nameWidth) + planningRows(record, actor.facts);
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
