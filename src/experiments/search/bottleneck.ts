import type { Refusal } from '../../model/admission/verdict.ts';
import type { RunResult } from '../../runtime/simulation.ts';

export type Limit = 'disks' | 'channel' | 'buffer' | 'space' | 'fault';

/** A disk or a bus that is busy for this share of the time has nothing left to give. */
export const SATURATED = 0.9;

/** One that is this busy may be falling behind, which only a longer run would show. */
export const FULLY_BUSY = 0.99;

/** Of the busiest disk and the busiest channel. */
export interface Utilization {
  readonly disk: number;
  readonly channel: number;
}

const busiest = (parts: readonly { readonly utilization: number }[]): number =>
  parts.reduce((most, { utilization }) => Math.max(most, utilization), 0);

export const utilizationOf = ({ disks, channels }: RunResult): Utilization => ({
  disk: busiest(disks),
  channel: busiest(channels),
});

export const limitOfRefusal = ({ condition }: Refusal): Limit =>
  condition === 'buffer' ? 'buffer' : condition === 'bus' ? 'channel' : 'disks';

/** The channel is the tighter if it is the busier, or if waiting for it takes most of the time that a disk has to spare. */
export function tighterOf(result: RunResult, measuredMs: number): Limit {
  const { disk, channel } = utilizationOf(result);
  const isHeldUp = result.disks.some(
    ({ utilization, requests, busWaitMs }) => (requests * busWaitMs.mean) / measuredMs > (1 - utilization) / 2,
  );
  return channel > disk || (disk < SATURATED && isHeldUp) ? 'channel' : 'disks';
}
