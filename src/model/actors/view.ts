import type { Request } from '../../../machines/index.ts';
import type { Facts } from '../../trace/format.ts';
import type { Stage } from '../../trace/vocabulary.ts';
import type { DiskRequest } from '../io/request.ts';

export interface Role<Context = never> {
  /** `state` is from `mainState`. */
  facts?(context: Context, state: string, earlier: Facts): Facts;
  /** The requests that are in this actor's hands. An actor lets go of one before the next takes it. */
  holdings?(context: Context, state: string, hasTokens: boolean): (readonly [Request, Stage])[];
  /** The request that an event with none of its own is about, given the context before the event. */
  subject?(context: Context, type: string): Request | null | undefined;
}

/** The first of the innermost active states, without the region or the parent that holds the chart's main life. */
export const mainState = (leaves: readonly string[]): string => leaves[0]!.replace(/^(phase|arm|watching)\./, '');

export const slowness = (slowdown: number): string[] => (slowdown === 1 ? [] : [`${slowdown}× slower`]);

export const idOf = (request: Request | null | undefined): number | null =>
  request ? (request as DiskRequest).id : null;
