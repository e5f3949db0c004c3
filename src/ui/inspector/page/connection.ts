import { grouped } from '../../../common/printable.ts';
import type { TraceRecord } from '../../../trace/format.ts';
import { Trace } from '../../../trace/model.ts';
import type { Target, Window } from '../../../trace/source.ts';
import type { Layouts } from '../chart-picture.ts';
import { EXTENT_HEADER, type Boot, type Extent, type Located } from '../protocol.ts';
import { queryOf } from './query.ts';

export interface Loaded {
  readonly trace: Trace;
  /** What can be loaded in all. */
  readonly extent: Extent;
}

export type Progress = (text: string) => void;

/** Where the page's events come from: the server, or the page's own file, which holds one window and no more. */
export interface Connection {
  readonly isLive: boolean;
  layouts(): Promise<Layouts>;
  /** With no keys, the window to begin with. */
  load(window: Window, progress: Progress, signal?: AbortSignal): Promise<Loaded>;
  find(target: Target, signal: AbortSignal): Promise<Located | null>;
}

const EVENTS_BETWEEN_REPORTS = 50_000;

async function parse(bytes: ReadableStream<BufferSource>, progress: Progress): Promise<Trace> {
  const trace = new Trace();
  const reader = bytes.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  let reported = 0;
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (unfinished + piece.value).split('\n');
    unfinished = lines.pop()!;
    for (const line of lines) trace.add(JSON.parse(line) as TraceRecord);
    if (trace.events.length < reported + EVENTS_BETWEEN_REPORTS) continue;
    reported = trace.events.length;
    progress(`Loading… ${grouped(reported)} events`);
  }
  return trace;
}

async function get(path: string, keys: object = {}, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(`${path}?${queryOf(keys)}`, { signal }).catch(() => {
    throw new Error('Spindle has stopped. Run "spindle inspect" again to reach other windows.');
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const server: Connection = {
  isLive: true,
  layouts: async () => (await get('layouts')).json(),
  async load(window, progress, signal) {
    const { body, headers } = await get('window', window, signal);
    return { trace: await parse(body!, progress), extent: JSON.parse(headers.get(EXTENT_HEADER)!) as Extent };
  },
  find: async (target, signal) => (await get('find', 'request' in target ? target : target.missAfter, signal)).json(),
};

export function connect({ embedded }: Boot): Connection {
  if (embedded === undefined) return server;
  return {
    isLive: false,
    layouts: () => Promise.resolve(embedded.layouts),
    async load(_, progress) {
      const text = atob(embedded.trace);
      const packed = new Uint8Array(text.length).map((_zero, index) => text.charCodeAt(index));
      const trace = await parse(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')), progress);
      return { trace, extent: { fromNs: trace.header.fromNs, toNs: trace.end.toNs } };
    },
    find: () => Promise.resolve(null),
  };
}
