import { suggest } from '../../common/fields.ts';
import { quoted } from '../../common/printable.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import type { Ledger } from '../../model/metrics/ledger.ts';
import type { Measurements } from '../../model/metrics/measurements.ts';
import type { ExpectationResult, Violation } from '../expectation.ts';

/** What an assertion can look at. */
export interface AssertionContext {
  readonly kernel: Kernel;
  readonly warmupNs: number;
  readonly ledger: Ledger;
  /** The result before any event, which has all the keys. */
  readonly blank: object;
  /** Those of the scenario's requests; undefined if a script may make more. */
  readonly names: readonly string[] | undefined;
}

export function requireName(
  { names }: AssertionContext,
  name: string | undefined,
  refuse: (problem: string) => Error,
): void {
  if (name === undefined || names === undefined || names.includes(name)) return;
  throw refuse(
    `no request is named ${quoted(name)}${names.length > 0 ? `. ${suggest(name, names.slice(0, 30))}` : ''}`,
  );
}

export type Assertion = (result: Measurements) => ExpectationResult;

export const violationAt = (kernel: Kernel, text: string, request?: number): Violation => ({
  sequence: kernel.events,
  timeMs: kernel.nowNs / NS_PER_MS,
  text,
  ...(request !== undefined && { request }),
});

/** A figure in a verdict. */
export const shown = (value: number): string => String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
