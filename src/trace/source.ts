import type { Sink } from './format.ts';

/** A stretch of a run. It holds whole instants: every event from `fromNs` to `toNs`, both included. */
export interface Window {
  readonly fromNs?: number;
  readonly toNs?: number;
  /** Ends the window early, with the instant in which it reaches this many events. */
  readonly events?: number;
}

/** Misses are in order of deadline, and then of request. */
export interface MissKey {
  readonly deadlineNs: number;
  readonly id: number;
}

/** A request by its number or its name, or the next miss. */
export type Target = { readonly request: number | string } | { readonly missAfter: MissKey };

/** The id of a drop, which is found as if it were a request that is issued, due and done in one instant. */
export const NO_REQUEST = 0;

export interface Found {
  readonly id: number;
  readonly issuedNs: number;
  /** Undefined if the request is unfinished at the end. */
  readonly doneNs?: number;
}

/** Where events come from: a scenario, which is run afresh, or a trace file, which is read afresh. */
export interface TraceSource {
  /** The files that it reads. */
  readonly inputs: readonly string[];
  /** The time that it covers, as far as is known. */
  readonly extent: { readonly fromNs: number; readonly toNs: number };
  /** How many events a window should hold if nobody has said where it ends. */
  readonly eventsPerWindow: number;
  /** Gives `sink` a complete trace of one window. */
  read(window: Window, sink: Sink, signal?: AbortSignal): Promise<void>;
  /** Whether a request has this name. As a rule it takes far less time than `find`. */
  hasName(name: string): Promise<boolean>;
  /** Looks through the whole run without recording it. */
  find(target: Target, signal?: AbortSignal): Promise<Found | undefined>;
}

/** The most events that the inspector, or an explanation, holds in memory. */
export const MAX_WINDOW_EVENTS = 2_000_000;

export const LEAD_NS = 100e6;
const TAIL_NS = 750e6;

/** The window that holds a request's whole life, what led to it, and the deadlines of those that waited with it. */
export function windowAround({ issuedNs, doneNs }: Found, extent: TraceSource['extent']): Window {
  return {
    fromNs: Math.max(extent.fromNs, issuedNs - LEAD_NS),
    toNs: doneNs === undefined ? undefined : doneNs + TAIL_NS,
    events: MAX_WINDOW_EVENTS / 2,
  };
}

export const isLater = (a: MissKey, b: MissKey): boolean =>
  a.deadlineNs > b.deadlineNs || (a.deadlineNs === b.deadlineNs && a.id > b.id);
