import type { ChartRecord, EndRecord } from '../../trace/format.ts';
import { jsonLines } from '../../trace/json-lines.ts';
import { MAX_WINDOW_EVENTS, type TraceSource, type Window } from '../../trace/source.ts';

const CHUNK_LENGTH = 2 ** 20;

/** One window as JSON Lines, ready to be sent to the page. */
export interface PackedWindow {
  readonly chunks: readonly Buffer[];
  readonly charts: readonly ChartRecord[];
  readonly fromNs: number;
  readonly end: EndRecord;
}

/** A window with no end is given the source's usual size, and none may pass the limit. */
export async function packWindow(source: TraceSource, window: Window, signal?: AbortSignal): Promise<PackedWindow> {
  const wanted = window.events ?? (window.toNs === undefined ? source.eventsPerWindow : Infinity);
  const chunks: Buffer[] = [];
  const charts: ChartRecord[] = [];
  let pending = '';
  let fromNs = 0;
  let end!: EndRecord;
  const write = jsonLines((text) => (pending += text));
  await source.read(
    { ...window, events: Math.min(wanted, MAX_WINDOW_EVENTS) },
    (record) => {
      write(record);
      if (record.kind === 'header') fromNs = record.fromNs;
      if (record.kind === 'chart') charts.push(record);
      if (record.kind === 'end') end = record;
      if (pending.length < CHUNK_LENGTH && record.kind !== 'end') return;
      chunks.push(Buffer.from(pending));
      pending = '';
    },
    signal,
  );
  return { chunks, charts, fromNs, end };
}
