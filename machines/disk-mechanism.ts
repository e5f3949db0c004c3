import { assign, emit, sendTo, setup } from 'xstate';
import type { Notice, Peer, Request, SpindleEvent } from './vocabulary.ts';

/** The arm and the platters. The three times belong to the access that began last. */
export interface Mechanics {
  begin(request: Request): void;
  readonly seekNs: number;
  readonly rotationNs: number;
  readonly mediaNs: number;
}

export interface MechanismInput {
  readonly controller: Peer;
  readonly mechanics: Mechanics;
}

export interface MechanismContext extends MechanismInput {
  readonly request: Request | null;
}

/** The moving parts of one disk: one access at a time, between the media and the buffer. */
export const diskMechanism = setup({
  types: {
    context: {} as MechanismContext,
    input: {} as MechanismInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    isWrite: ({ context }) => context.request?.isWrite === true,
  },
  actions: {
    takeRequest: assign({ request: (_, request: Request) => request }),
    moveArm: ({ context }, request: Request) => context.mechanics.begin(request),
    dropRequest: assign({ request: null }),
    tellController: sendTo(({ context }) => context.controller, { type: 'ACCESS_DONE' }),
    noteBusy: emit({ type: 'busy' }),
    noteIdle: emit({ type: 'idle' }),
  },
  delays: {
    seekTime: ({ context }) => context.mechanics.seekNs,
    rotationalLatency: ({ context }) => context.mechanics.rotationNs,
    mediaTime: ({ context }) => context.mechanics.mediaNs,
  },
}).createMachine({
  id: 'mechanism',
  context: ({ input }) => ({ ...input, request: null }),
  initial: 'idle',
  states: {
    idle: {
      on: {
        ACCESS: {
          target: 'seeking',
          actions: [
            { type: 'takeRequest', params: ({ event }) => event.request },
            { type: 'moveArm', params: ({ event }) => event.request },
            'noteBusy',
          ],
        },
      },
    },
    seeking: { after: { seekTime: 'rotating' } },
    rotating: { after: { rotationalLatency: [{ guard: 'isWrite', target: 'writing' }, { target: 'reading' }] } },
    reading: { after: { mediaTime: { target: 'idle', actions: ['tellController', 'dropRequest', 'noteIdle'] } } },
    writing: { after: { mediaTime: { target: 'idle', actions: ['tellController', 'dropRequest', 'noteIdle'] } } },
  },
});
