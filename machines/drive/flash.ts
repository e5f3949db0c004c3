import { assign, emit, sendTo, setup } from 'xstate';
import { head, insertAt, none, rest } from '../lists.ts';
import { actsAs } from '../role.ts';
import type { Notice, Request, SpindleEvent } from '../vocabulary.ts';
import { MECHANISM, type MechanismContext, type MechanismInput } from './mechanism.ts';
import type { ParallelMedia } from './ports.ts';

interface Access {
  readonly request: Request;
  readonly endNs: number;
}

export interface FlashContext extends MechanismContext {
  /** Those in progress, the first to end first. */
  readonly accesses: readonly Access[];
}

const mediaOf = ({ mechanics }: FlashContext): ParallelMedia => mechanics.parallel!;

function withAccess(context: FlashContext, request: Request): readonly Access[] {
  const { accesses, slowdown, retries } = context;
  const endNs = mediaOf(context).start(request, slowdown, retries);
  return insertAt(accesses, 1 + accesses.findLastIndex((access) => access.endNs <= endNs), { request, endNs });
}

const withRequest = <const Type extends string>(
  type: Type,
): { type: Type; params: (all: { event: { request: Request } }) => Request } => ({
  type,
  params: ({ event }) => event.request,
});

const START = [withRequest('startAccess'), withRequest('noteAccessBegan')] as const;

/** The memory of a flash drive with a queue, in the place of a mechanism. It works on all its accesses at once. */
export const flashMemory = setup({
  types: {
    context: {} as FlashContext,
    input: {} as MechanismInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    hasAccess: ({ context }) => context.accesses.length > 0,
    hasAnother: ({ context }) => context.accesses.length > 1,
  },
  actions: {
    startAccess: assign({ accesses: ({ context }, request: Request) => withAccess(context, request) }),
    endAccess: assign({ accesses: ({ context }) => rest(context.accesses) }),
    dropAccesses: assign({ accesses: none() }),
    clearMedia: ({ context }) => mediaOf(context).clear(),
    pauseMedia: ({ context }, durationNs: number) => mediaOf(context).pause(durationNs),
    tellController: sendTo(
      ({ context }) => context.controller,
      ({ context }) => ({ type: 'ACCESS_DONE', request: head(context.accesses).request }),
    ),
    reportFailure: sendTo(
      ({ context }) => context.controller,
      (_, request: Request) => ({ type: 'ACCESS_FAILED', request }),
    ),
    setSlowdown: assign({ slowdown: (_, factor: number) => factor }),
    setRetries: assign({ retries: (_, retries: number) => retries }),
    noteBusy: emit({ type: 'busy' }),
    noteIdle: emit({ type: 'idle' }),
    noteAccessBegan: emit((_, request: Request) => ({ type: 'accessBegan', request })),
  },
  delays: { mediaTime: ({ context }) => mediaOf(context).untilNs(head(context.accesses).endNs) },
}).createMachine({
  id: 'flash',
  meta: actsAs<FlashContext>(MECHANISM),
  context: ({ input }) => ({
    ...input,
    request: null,
    isWriteBack: false,
    slowdown: 1,
    retries: 0,
    recalibrationNs: 0,
    accesses: none(),
  }),
  on: {
    SLOW: { actions: { type: 'setSlowdown', params: ({ event }) => event.factor } },
    RETRY: { actions: { type: 'setRetries', params: ({ event }) => event.retries } },
    RECALIBRATE: { actions: { type: 'pauseMedia', params: ({ event }) => event.durationNs } },
    RESET: { target: '.idle', actions: ['dropAccesses', 'clearMedia', 'noteIdle'] },
    FAIL: { target: '.failed', actions: ['clearMedia', 'noteIdle'] },
    // A controller sends these only to a drive with firmware.
    WRITE_BACK: {},
    READ_AHEAD: {},
    STOP_READ_AHEAD: {},
  },
  initial: 'idle',
  states: {
    idle: { on: { ACCESS: { target: 'accessing', actions: [...START, 'noteBusy'] } } },
    accessing: {
      on: { ACCESS: { target: 'accessing', reenter: true, actions: START } },
      after: {
        mediaTime: [
          { guard: 'hasAnother', target: 'accessing', reenter: true, actions: ['tellController', 'endAccess'] },
          { target: 'idle', actions: ['tellController', 'endAccess', 'noteIdle'] },
        ],
      },
    },
    failed: {
      always: {
        guard: 'hasAccess',
        actions: [{ type: 'reportFailure', params: ({ context }) => head(context.accesses).request }, 'endAccess'],
      },
      on: { ACCESS: { actions: withRequest('reportFailure') }, RETURN: 'idle', RECALIBRATE: {}, RESET: {} },
    },
  },
});
