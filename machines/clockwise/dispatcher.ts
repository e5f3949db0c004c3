import { and, assign, emit, sendTo, setup } from 'xstate';
import { SCHEDULER, type SchedulerInput } from '../host/scheduler.ts';
import { head, none } from '../lists.ts';
import { actsAs } from '../role.ts';
import type { Notice, Peer, Request, SpindleEvent } from '../vocabulary.ts';
import type { DiskTask } from './vocabulary.ts';

/**
 * One disk's tasks and its two queues: released requests in order of deadline, and best-effort ones in order of
 * arrival. A request that comes before its release counts as best-effort until then.
 */
export interface DeadlineQueues {
  readonly size: number;
  add(request: Request): void;
  /** Takes a task in, to wait for the mode change. */
  reserve?(task: DiskTask | undefined): void;
  /** Their tasks leave once their last requests have ended. */
  unreserve?(clients: readonly Peer[] | undefined): void;
  /** Moves to the real-time queue whatever has reached its release time. */
  releaseDue(): void;
  readonly hasReleased: boolean;
  /** Infinite if no release is to come. */
  readonly timeToReleaseNs: number;
  /** The worst case of the first best-effort request; NaN, which fits nothing, if there is none. */
  readonly bestEffortCostNs: number;
  /** Whether that request would end by the latest start time of the real-time queue. */
  readonly endsByLatestStart: boolean;
  takeEarliestDeadline(): Request;
  takeBestEffort(): Request;
  /** Since the last request was taken. */
  readonly elapsedNs: number;
  finish(): void;

  /** ΔL, for all the tasks that the test has let in. */
  readonly slackNs: number;
  /** False if the tasks would fail the test, which they can only if it was not asked. */
  readonly isPromised: boolean;
  readonly hasNewcomer: boolean;
  /** The client of the task that has waited longest for the mode change. */
  takeNewcomer(): Peer;

  /** Whether the earliest deadline is that of the periodic server. */
  readonly isServersTurn: boolean;
  /** Ends that turn, and returns the slice. */
  takeSliceNs(): number;
}

export interface DispatcherInput extends Omit<SchedulerInput, 'ioQueue'> {
  readonly ioQueue: DeadlineQueues;
}

export interface DispatcherContext extends DispatcherInput {
  /** At most one: a request in the disk's own queue could not be overtaken. */
  readonly outstanding: readonly Request[];
  /** The paper's ΔL_r. */
  readonly remainingSlackNs: number;
  readonly remainingSliceNs: number;
  /** The client whose task joined last. */
  readonly newcomer: Peer | undefined;
}

type Ending = { readonly failed?: true };

/** The guards and actions that Clockwise's four schedulers share. */
export const dispatcher = setup({
  types: {
    context: {} as DispatcherContext,
    input: {} as DispatcherInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    hasReleasedRequest: ({ context }) => context.ioQueue.hasReleased,
    hasBestEffortRequest: ({ context }) => context.ioQueue.bestEffortCostNs >= 0,
    hasReleaseToCome: ({ context }) => context.ioQueue.timeToReleaseNs < Infinity,
    fitsRemainingSlack: ({ context }) => context.ioQueue.bestEffortCostNs <= context.remainingSlackNs,
    fitsRemainingSlice: ({ context }) => context.ioQueue.bestEffortCostNs <= context.remainingSliceNs,
    endsByLatestStart: ({ context }) => context.ioQueue.endsByLatestStart,
    isServersTurn: ({ context }) => context.ioQueue.isServersTurn,
    hasNewcomer: ({ context }) => context.ioQueue.hasNewcomer,
    mayChangeMode: ({ context }) => !context.ioQueue.hasReleased || !context.ioQueue.isPromised,
    hasNoPromiseToKeep: ({ context }) => !context.ioQueue.isPromised,
  },
  actions: {
    enqueue: ({ context }, request: Request) => context.ioQueue.add(request),
    addTask: ({ context }, task: DiskTask | undefined) => context.ioQueue.reserve?.(task),
    removeTasks: ({ context }, clients: readonly Peer[] | undefined) => context.ioQueue.unreserve?.(clients),
    releaseDue: ({ context }) => context.ioQueue.releaseDue(),
    takeEarliestDeadline: assign({ outstanding: ({ context }) => [context.ioQueue.takeEarliestDeadline()] }),
    takeBestEffort: assign({ outstanding: ({ context }) => [context.ioQueue.takeBestEffort()] }),
    dispatch: sendTo(
      ({ context }) => context.adapter,
      ({ context }) => ({ type: 'DISPATCH', disk: context.disk, request: head(context.outstanding) }),
    ),
    tellClient: sendTo(
      ({ context }) => head(context.outstanding).client,
      ({ context }, { failed }: Ending) => ({ type: 'COMPLETED', request: head(context.outstanding), failed }),
    ),
    forget: assign(({ context }) => {
      context.ioQueue.finish();
      return { outstanding: none<Request>() };
    }),
    refillSlack: assign({ remainingSlackNs: ({ context }) => context.ioQueue.slackNs }),
    chargeSlack: assign({ remainingSlackNs: ({ context }) => context.remainingSlackNs - context.ioQueue.elapsedNs }),
    openSlice: assign({ remainingSliceNs: ({ context }) => context.ioQueue.takeSliceNs() }),
    chargeSlice: assign({ remainingSliceNs: ({ context }) => context.remainingSliceNs - context.ioQueue.elapsedNs }),
    takeNewcomer: assign({ newcomer: ({ context }) => context.ioQueue.takeNewcomer() }),
    grant: sendTo(({ context }) => context.newcomer!, { type: 'GRANTED' }),
    noteIssued: emit((_, request: Request) => ({ type: 'issued', request })),
    noteCompleted: emit(({ context }, { failed }: Ending) => ({
      type: 'completed',
      request: head(context.outstanding),
      failed,
    })),
    noteModeChanged: emit({ type: 'modeChanged' }),
  },
  delays: {
    nextRelease: ({ context }) => context.ioQueue.timeToReleaseNs,
  },
});

const contextOf = ({ input }: { input: DispatcherInput }): DispatcherContext => ({
  ...input,
  outstanding: none(),
  remainingSlackNs: input.ioQueue.slackNs,
  remainingSliceNs: 0,
  newcomer: undefined,
});

const requestOf = ({ event }: { event: { request: Request } }): Request => event.request;

const ON_REQUEST = {
  actions: [
    { type: 'enqueue', params: requestOf },
    { type: 'noteIssued', params: requestOf },
  ],
} as const;

const ON_RESERVE = {
  actions: { type: 'addTask', params: ({ event }: { event: { task?: DiskTask } }) => event.task },
} as const;
const ON_UNRESERVE = {
  actions: { type: 'removeTasks', params: ({ event }: { event: { clients?: readonly Peer[] } }) => event.clients },
} as const;

export const ROOT = {
  meta: actsAs<DispatcherContext>(SCHEDULER),
  context: contextOf,
  on: { REQUEST: ON_REQUEST, RESERVE: ON_RESERVE, UNRESERVE: ON_UNRESERVE },
  initial: 'diskFree',
} as const;

const endingOf = ({ event }: { event: SpindleEvent }): Ending =>
  event.type === 'COMPLETED' ? event : { failed: true };

/** A state in which the disk works on one request, until it ends or the channel is reset. */
// oxlint-disable-next-line typescript/explicit-module-boundary-types -- a chart needs the literal type
export function serving(
  take: 'takeEarliestDeadline' | 'takeBestEffort',
  next: string,
  ...charge: readonly ('chargeSlack' | 'chargeSlice')[]
) {
  const end = {
    target: next,
    actions: [
      ...charge,
      { type: 'tellClient', params: endingOf },
      { type: 'noteCompleted', params: endingOf },
      'forget',
    ],
  } as const;
  return dispatcher.createStateConfig({ entry: [take, 'dispatch'], on: { COMPLETED: end, RESET: end } });
}

/**
 * The state in which a scheduler chooses, by the first of its rules that holds. A request that is already running, or
 * slack that is already spent, could break a newcomer's deadline. So tasks join only here, if no released request waits.
 */
// oxlint-disable-next-line typescript/explicit-module-boundary-types -- a chart needs the literal type
export const choosing = <const Rules extends readonly object[]>(...rules: Rules) =>
  ({
    entry: 'releaseDue',
    always: [{ guard: and(['hasNewcomer', 'mayChangeMode']), target: 'changingMode' }, ...rules],
  }) as const;

/** Every scheduler has these, and a state `choosing` to which they return. */
// oxlint-disable-next-line typescript/explicit-module-boundary-types -- a chart needs the literal type
export const commonStates = (chartId: string) => ({
  changingMode: dispatcher.createStateConfig({
    always: [
      { guard: 'hasNewcomer', actions: ['takeNewcomer', 'grant'] },
      { target: 'choosing', actions: 'noteModeChanged' },
    ],
  }),
  diskFree: dispatcher.createStateConfig({
    on: {
      REQUEST: { ...ON_REQUEST, target: 'choosing' },
      RESERVE: { ...ON_RESERVE, target: 'choosing' },
      UNRESERVE: { ...ON_UNRESERVE, target: 'choosing' },
      BATCH_BEGINS: 'collecting',
    },
    initial: 'idle',
    states: {
      idle: {
        always: [
          { guard: 'hasReleaseToCome', target: 'awaitingRelease' },
          { guard: 'hasBestEffortRequest', target: 'starving' },
        ],
      },
      awaitingRelease: { after: { nextRelease: `#${chartId}.choosing` } },
      starving: {},
    },
  }),
  collecting: dispatcher.createStateConfig({ on: { BATCH_ENDS: 'choosing' } }),
  servingRealTime: serving('takeEarliestDeadline', 'choosing'),
  servingBestEffort: serving('takeBestEffort', 'choosing'),
});
