import { buffer } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { layOutCharts } from './chart-layout.ts';
import { pageHtml } from './html.ts';
import type { PackedWindow } from './packed-window.ts';
import type { Boot } from './protocol.ts';

/** The inspector with one window inside it: a page that needs no server and no network. */
export async function oneFileHtml({ chunks, charts }: PackedWindow, start: string): Promise<string> {
  const packed = await buffer(Readable.from(chunks).pipe(createGzip()));
  const embedded = { trace: packed.toString('base64'), layouts: await layOutCharts(charts) };
  return pageHtml('inspector', { start, embedded } satisfies Boot, []);
}
