import { suggest } from '../fields.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { Measurements } from '../metrics/statistics.ts';
import { quoted } from '../printable.ts';
import { NS_PER_MS } from '../units.ts';
import type { TrackedRequest } from '../workloads/request.ts';
import type { ExpectationResult, Offence } from './expectation.ts';

/** What a judge of expectations can look at. */
export interface Court {
  readonly kernel: Kernel;
  readonly warmupNs: number;
  readonly inFlight: readonly TrackedRequest[];
  /** The result before any event, which has all the keys. */
  readonly blank: object;
  /** Those of the scenario's requests; undefined if a script may make more. */
  readonly names: readonly string[] | undefined;
}

export function requireName({ names }: Court, name: string | undefined, refuse: (problem: string) => Error): void {
  if (name === undefined || names === undefined || names.includes(name)) return;
  throw refuse(
    `no request is named ${quoted(name)}${names.length > 0 ? `. ${suggest(name, names.slice(0, 30))}` : ''}`,
  );
}

export type Judge = (result: Measurements) => ExpectationResult;

export const offenceAt = (kernel: Kernel, text: string, request?: number): Offence => ({
  sequence: kernel.events,
  timeMs: kernel.nowNs / NS_PER_MS,
  text,
  ...(request !== undefined && { request }),
});

/** A figure in a verdict. */
export const shown = (value: number): string => String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
