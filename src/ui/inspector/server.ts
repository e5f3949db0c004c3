import { InputError } from '../../common/errors.ts';
import { quoted } from '../../common/printable.ts';
import { entryOf } from '../../trace/lookup.ts';
import { windowAround, type Target, type TraceSource } from '../../trace/source.ts';
import type { Layouts } from './chart-picture.ts';
import { pageHtml } from './html.ts';
import { htmlReply, jsonReply, serveOnLoopback, type Served } from './loopback.ts';
import { packWindow, type PackedWindow } from './packed-window.ts';
import { EXTENT_HEADER, type Boot, type Located } from './protocol.ts';

function wholeNumber(query: URLSearchParams, key: string): number | undefined {
  const text = query.get(key);
  if (text === null) return undefined;
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InputError(`${key} must be a whole number, not ${quoted(text)}`);
}

function targetOf(query: URLSearchParams): Target {
  const request = wholeNumber(query, 'request');
  if (request !== undefined) return { request };
  return { missAfter: { deadlineNs: wholeNumber(query, 'deadlineNs') ?? 0, id: wholeNumber(query, 'id') ?? 0 } };
}

/** Serves the page, and any window of the source that it asks for. It opens on `first`, at the position `start`. */
export function serveInspector(source: TraceSource, first: PackedWindow, start: string, port: number): Promise<Served> {
  const html = pageHtml('inspector', { start } satisfies Boot, ["connect-src 'self'"]);
  // A later window may have the chart of a child that the first has not.
  const charts = new Map(first.charts.map((chart) => [chart.name, chart]));
  const layouts = new Map<string, Promise<Layouts>>();
  return serveOnLoopback(port, {
    '/': () => htmlReply(html),
    '/layouts': async () => {
      const { layOutCharts } = await import('./chart-layout.ts');
      const all = [...charts].map(([name, chart]) => entryOf(layouts, name, () => layOutCharts([chart])));
      return jsonReply((await Promise.all(all)).flat());
    },
    '/window': async (query, signal) => {
      const [fromNs, toNs, events] = ['fromNs', 'toNs', 'events'].map((key) => wholeNumber(query, key));
      if (toNs !== undefined && toNs < (fromNs ?? 0)) throw new InputError('the window ends before it begins');
      const isFirst = query.size === 0 || (fromNs === first.fromNs && toNs === first.end.toNs);
      const { chunks, charts: drawn } = isFirst ? first : await packWindow(source, { fromNs, toNs, events }, signal);
      for (const chart of drawn) charts.set(chart.name, chart);
      return { type: 'application/jsonl', chunks, headers: { [EXTENT_HEADER]: JSON.stringify(source.extent) } };
    },
    '/find': async (query, signal) => {
      const found = await source.find(targetOf(query), signal);
      if (found === undefined) return jsonReply(null);
      const window = windowAround(found, source.extent);
      return jsonReply({ request: found.id, timeNs: found.issuedNs, window } satisfies Located);
    },
  });
}
