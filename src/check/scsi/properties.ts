import { has } from '../../../machines/scsi/ids.ts';
import type { ChannelState, DiskState } from '../../model/metrics/invariants.ts';
import type { Property as CoreProperty } from '../core/model.ts';

export interface StateProperty {
  readonly kind: 'always' | 'sometimes';
  readonly test: (channel: ChannelState) => boolean;
}

export interface Wait {
  /**
   * How many requests of this disk are waiting. They must leave in the order they came, and no one step may both add
   * one and remove one.
   */
  readonly waiting: (disk: DiskState, channel: ChannelState) => number | boolean;
  /** Whether the disk's own earlier transfers count too, and not only those of other disks. */
  readonly countOwnTransfers?: boolean;
  /** Without this, any finite bound will do. */
  readonly atMost?: number;
  /** What waits, for the counterexample: "a PRE-FETCH status". */
  readonly subject?: string;
}

export interface WaitProperty extends Wait {
  readonly kind: 'wait';
}

export type Property = StateProperty | WaitProperty;

/** Holds if every reachable state passes the test. */
export const always = (test: StateProperty['test']): Property => ({ kind: 'always', test });

/** Holds if some reachable state passes the test. */
export const sometimes = (test: StateProperty['test']): Property => ({ kind: 'sometimes', test });

/** Holds if only so many transfers can start while one request waits. */
export const boundedWait = (wait: Wait): Property => ({ ...wait, kind: 'wait' });

/** In the core's terms, where a party is a disk and a service is a transfer. */
export function toCore(property: Property): CoreProperty<ChannelState> {
  if (property.kind !== 'wait') return property;
  const { waiting, countOwnTransfers: countsOwn = false, atMost } = property;
  return { kind: 'wait', waiting: (channel, disk) => waiting(channel.disks[disk]!, channel), countsOwn, atMost };
}

export const WAITS = {
  'read-wait': boundedWait({
    subject: 'a ready READ',
    waiting: ({ controller }) => controller.context.transfers.length,
  }),
  'status-wait': boundedWait({
    subject: 'a PRE-FETCH status',
    waiting: ({ controller }) => controller.context.statuses.length,
  }),
  'request-wait': boundedWait({
    subject: 'a fetched request',
    waiting: ({ controller: { context } }) =>
      context.prefetched.length + context.buffered.length + context.transfers.length,
    countOwnTransfers: true,
  }),
} as const;

/** Signs that a search got to where fairness is at stake. A verdict that never met these says little. */
export const CONTENTION = {
  'two disks want the bus': sometimes(
    ({ disks }) => disks.filter(({ controller }) => controller.isIn('link.wantsBus')).length > 1,
  ),
  'every token is held': sometimes(({ tokens }) => tokens.length > 0 && tokens.every((token) => token.isIn('held'))),
  'a PF_DONE request lacks its right': sometimes(({ adapter: { context } }) =>
    context.pfDone.some(({ disk }) => !has(context.accessRights, disk)),
  ),
  'a round drains': sometimes(({ adapter }) => adapter.isIn('access.readTokens.draining')),
} as const;
