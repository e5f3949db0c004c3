import type { TraceSource, Window } from '../../trace/source.ts';
import type { Layouts } from './chart-picture.ts';

// What the page is told by whoever made it.

export const BOOT_ELEMENT = 'boot';

/** The header of a served window that holds the source's extent, as JSON. */
export const EXTENT_HEADER = 'spindle-extent';

export type Extent = TraceSource['extent'];

/** The server's answer to a search: a request or a drop, and the window that holds it. */
export interface Located {
  readonly request: number;
  readonly timeNs: number;
  readonly window: Window;
}

export interface Boot {
  /** The position to open at if the URL has none, written as in the URL. */
  readonly start: string;
  /** In a one-file export: the trace as gzip in base64, and its charts' layouts. Otherwise the server has them. */
  readonly embedded?: { readonly trace: string; readonly layouts: Layouts };
}
