import { and, assign, emit, sendTo, setup } from 'xstate';
import { STREAM, streamClient, type StreamContext, type StreamInput } from '../clients/stream-client.ts';
import { head, none, rest } from '../lists.ts';
import { actsAs } from '../role.ts';
import type { Notice, Peer, Request, SpindleEvent } from '../vocabulary.ts';
import type { DiskTask } from './vocabulary.ts';

/** One stream's reservation on the disks of a partition. */
export interface Reservation {
  /** Picks a movie and runs the test on each of its disks. Returns the refusal, or null if all have let it in. */
  open(): object | null;
  /** Of those disks; none unless the reservation is open. */
  readonly schedulers: readonly Peer[];
  /** Returns the schedulers that it had. */
  close(): readonly Peer[];
  /** The stream's task on each of those disks, in the same order. They stay after it is closed. */
  readonly tasks?: readonly DiskTask[];
  /** The test counts a closed task until its last request has ended. */
  endRequest?(request: Request): void;
}

export interface ReservingInput extends StreamInput {
  readonly reservation: Reservation;
}

export interface ReservingContext extends StreamContext, ReservingInput {
  /** It was there before time 0, so it begins in mid-movie with a full buffer. */
  readonly isUnderWay: boolean;
  readonly refusal: object | null;
  readonly grantsAwaited: number;
  readonly toReserve: readonly Peer[];
  readonly toUnreserve: readonly Peer[];
  /** All who are leaving in this instant, if this stream is one of several. */
  readonly leaving: readonly Peer[] | undefined;
}

// Playing is the ordinary client's, unchanged. XState keeps the names of a machine's parts only in the type of `provide`.
type Parts = Required<Parameters<typeof streamClient.provide>[0]>;
type ParamsOf<Action> = NonNullable<Action> extends (args: never, params: infer Params) => void ? Params : never;

const playback = streamClient.implementations as unknown as {
  guards: Record<keyof Parts['guards'], () => boolean>;
  actions: { [Name in keyof Parts['actions']]-?: (_: unknown, params: ParamsOf<Parts['actions'][Name]>) => void };
  delays: Record<keyof Parts['delays'], () => number>;
};
const watching = streamClient.config.states!['watching'] as object;

/**
 * A viewer or a recorder that opens a partition with a reservation (Bosch and Mullender 2000, section 2.2). Once the
 * test has let it in, it waits until each of its disks has changed mode.
 */
export const reservingStream = setup({
  types: {
    context: {} as ReservingContext,
    input: {} as ReservingInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    ...playback.guards,
    isAdmitted: ({ context }) => context.refusal === null,
    isUnderWay: ({ context }) => context.isUnderWay,
    allHaveGranted: ({ context }) => context.grantsAwaited === 0,
    hasDiskToReserve: ({ context }) => context.toReserve.length > 0,
    hasDiskToUnreserve: ({ context }) => context.toUnreserve.length > 0,
  },
  actions: {
    ...playback.actions,
    runAdmissionTest: assign({ refusal: ({ context }) => context.reservation.open() }),
    listDisks: assign(({ context: { reservation } }) => ({
      toReserve: reservation.schedulers,
      grantsAwaited: reservation.schedulers.length,
    })),
    reserve: sendTo(
      ({ context }) => head(context.toReserve),
      ({ context }) => ({ type: 'RESERVE', task: context.reservation.tasks?.at(-context.toReserve.length) }),
    ),
    nextToReserve: assign({ toReserve: ({ context }) => rest(context.toReserve) }),
    countGrant: assign({ grantsAwaited: ({ context }) => context.grantsAwaited - 1 }),
    closeReservation: assign({ toUnreserve: ({ context }) => context.reservation.close(), isUnderWay: false }),
    unreserve: sendTo(
      ({ context }) => head(context.toUnreserve),
      ({ context: { leaving, reservation } }) => ({
        type: 'UNRESERVE',
        clients: leaving ?? reservation.tasks?.slice(0, 1).map(({ client }) => client),
      }),
    ),
    nextToUnreserve: assign({ toUnreserve: ({ context }) => rest(context.toUnreserve) }),
    setLeaving: assign({ leaving: (_, leaving: readonly Peer[] | undefined) => leaving }),
    endRequest: ({ context }, request: Request) => context.reservation.endRequest?.(request),
    noteAdmitted: emit({ type: 'admitted' }),
    noteRefused: emit(({ context }) => ({ type: 'refused', refusal: context.refusal ?? {} })),
  },
  delays: playback.delays,
}).createMachine({
  // The transitions of `watching` find `thinking` and `finished` by this id.
  id: 'stream',
  meta: actsAs<ReservingContext>(STREAM),
  context: ({ input }) => ({
    ...input,
    block: 0,
    nextToRequest: 0,
    awaited: none(),
    isUnderWay: input.viewer.atStart === 'watching',
    refusal: null,
    grantsAwaited: 0,
    toReserve: none(),
    toUnreserve: none(),
    leaving: undefined,
  }),
  on: {
    COMPLETED: {
      actions: [
        { type: 'fillSegment', params: ({ event }) => event.request },
        { type: 'endRequest', params: ({ event }) => event.request },
      ],
    },
    LEAVE: {
      target: '.absent',
      actions: ['emptyBuffer', { type: 'setLeaving', params: ({ event }) => event.leaving }],
    },
  },
  always: { guard: 'hasDiskToUnreserve', actions: ['unreserve', 'nextToUnreserve'] },
  initial: 'starting',
  states: {
    starting: {
      always: [
        { guard: 'isWatchingAtStart', target: 'testing' },
        { guard: 'isAbsentAtStart', target: 'absent' },
        { target: 'thinking' },
      ],
    },
    absent: { entry: 'closeReservation', on: { JOIN: { target: 'asking', actions: 'arrive' } } },
    thinking: { entry: 'closeReservation', after: { thinkTime: 'asking' } },
    asking: { always: [{ guard: 'isLetIn', target: 'testing' }, { target: 'turnedAway' }] },
    testing: {
      entry: ['setLeaving', 'runAdmissionTest'],
      always: [
        { guard: 'isAdmitted', target: 'awaitingModeChange', actions: ['noteAdmitted', 'listDisks'] },
        { target: 'turnedAway', actions: 'noteRefused' },
      ],
    },
    turnedAway: {
      entry: 'noteTurnedAway',
      always: [{ guard: 'wantsAnotherMovie', target: 'thinking' }, { target: 'absent' }],
    },
    awaitingModeChange: {
      on: { GRANTED: { actions: 'countGrant' } },
      always: [
        { guard: 'hasDiskToReserve', actions: ['reserve', 'nextToReserve'] },
        {
          guard: and(['allHaveGranted', 'isUnderWay']),
          target: 'watching.playing',
          actions: ['joinWithFullBuffer', 'noteViewingBegan'],
        },
        { guard: 'allHaveGranted', target: 'watching', actions: ['chooseMovie', 'emptyBuffer', 'noteViewingBegan'] },
      ],
    },
    watching,
    finished: {
      entry: 'closeReservation',
      on: { JOIN: { target: 'asking', actions: 'arrive' } },
    },
  },
});
