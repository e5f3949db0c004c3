import type { Command, ControllerContext, Request } from '../../../machines/index.ts';
import { has } from '../../../machines/scsi/ids.ts';
import { InputError } from '../../common/errors.ts';
import type { ChannelState, DiskState } from '../../model/metrics/invariants.ts';
import { placesOf, type Property as CoreProperty } from '../core/model.ts';

export interface StateProperty {
  readonly kind: 'always' | 'sometimes';
  readonly test: (channel: ChannelState) => boolean;
}

export interface Wait {
  /**
   * The requests of this disk that are waiting. A count will do if they leave in the order they came, and no one step both
   * adds one and removes one.
   */
  readonly waiting: (disk: DiskState, channel: ChannelState) => number | boolean | readonly Request[];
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

/** Where a request is among those of its disk; undefined if requests are not told apart. */
export type PlaceOf = ((request: Request) => number) | undefined;

function lineOf(waiting: ReturnType<Wait['waiting']>, placeOf: PlaceOf): number {
  if (typeof waiting === 'object' && placeOf) return placesOf(waiting.map(placeOf));
  const length = typeof waiting === 'object' ? waiting?.length : Number(waiting);
  if (length !== (length & 0xff))
    throw new InputError(`a wait's "waiting" must give a whole number from 0 to 255, not ${length}`);
  return length;
}

/** In the core's terms, where a party is a disk and a service is a transfer. */
export function toCore(property: Property, placeOf: PlaceOf): CoreProperty<ChannelState> {
  if (property.kind !== 'wait') return property;
  const { countOwnTransfers: countsOwn = false, atMost } = property;
  const count = placeOf === undefined ? COUNTS.get(property) : undefined;
  const waiting = (channel: ChannelState, disk: number): number =>
    count
      ? count(channel.disks[disk]!.controller.context)
      : lineOf(property.waiting(channel.disks[disk]!, channel), placeOf);
  return { kind: 'wait', waiting, countsOwn, atMost };
}

const requestsOf = (commands: readonly (Command | null)[]): Request[] =>
  commands.flatMap((command) => command?.request ?? []);

export const WAITS = {
  'read-wait': boundedWait({
    subject: 'a ready READ',
    waiting: ({ controller }) => requestsOf(controller.context.transfers),
  }),
  'status-wait': boundedWait({
    subject: 'a PRE-FETCH status',
    waiting: ({ controller }) => requestsOf(controller.context.statuses),
  }),
  'request-wait': boundedWait({
    subject: 'a fetched request',
    waiting: ({ controller: { context } }) => [
      ...context.prefetched,
      ...context.buffered,
      ...requestsOf(context.transfers),
    ],
    countOwnTransfers: true,
  }),
} as const;

/** The lengths of those lists, which a search of many millions of states has no time to make. */
const COUNTS = new Map<Property, (context: ControllerContext) => number>([
  [WAITS['read-wait'], ({ transfers }) => transfers.length],
  [WAITS['status-wait'], ({ statuses }) => statuses.length],
  [
    WAITS['request-wait'],
    ({ prefetched, buffered, transfers }) => prefetched.length + buffered.length + transfers.length,
  ],
]);

/** Under the shipped protocols, with reads alone and whole transfers, nothing waits in these two places. */
export const FURTHER_WAITS = {
  'command-wait': boundedWait({
    subject: 'the first command of a request',
    waiting({ scheduler, controller: { context } }, { bus, adapter }) {
      const { forMedia, inGap, pastGap, statuses, transfers, prefetched, buffered } = context;
      const onBus = [bus.context.command, ...bus.context.suspended.map(({ command }) => command)];
      const begun = requestsOf([
        ...forMedia,
        ...inGap,
        ...pastGap,
        ...statuses,
        ...transfers,
        ...onBus,
        ...adapter.context.statuses,
      ]);
      return scheduler.context.outstanding.filter(
        (request) => ![begun, prefetched, buffered].some((list) => list.includes(request)),
      );
    },
    countOwnTransfers: true,
  }),
  'slice-wait': boundedWait({
    subject: 'a suspended transfer',
    waiting: ({ id }, { bus }) =>
      requestsOf(bus.context.suspended.flatMap(({ disk, command }) => (disk === id ? command : []))),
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
