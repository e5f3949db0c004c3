import { assign, sendTo, setup } from 'xstate';
import { actsAs, type Role } from '../role.ts';
import type { Peer, SpindleEvent } from '../vocabulary.ts';

export interface TokenInput {
  /** The token's number on its channel, from 0. */
  readonly token: number;
  readonly adapter: Peer;
}

export interface TokenContext extends TokenInput {
  /** The SCSI id of the disk that holds the token, or that it is passing on from. */
  readonly disk: number | null;
}

export const TOKEN: Role<TokenContext> = {
  name: 'token',
  accepts: ['TAKE_TOKEN', 'RELEASE_TOKEN', 'NEW_ROUND', 'PARK_TOKEN', 'RESET'],
  emits: [],
  states: ['idle', 'held'],
};

/** One Read_Token of Chen and Thapar 1996, Fig. 4. A disk holds it from its READ command to that READ's status. */
export const readToken = setup({
  types: { context: {} as TokenContext, input: {} as TokenInput, events: {} as SpindleEvent },
  actions: {
    moveTo: assign({ disk: (_, disk: number) => disk }),
    leaveDisks: assign({ disk: null }),
    offerToNextDisks: sendTo(
      ({ context }) => context.adapter,
      ({ context }) => ({ type: 'OFFER_TOKEN', token: context.token, after: context.disk ?? -1 }),
    ),
  },
}).createMachine({
  id: 'token',
  meta: actsAs<TokenContext>(TOKEN),
  context: ({ input }) => ({ ...input, disk: null }),
  on: { RESET: { target: '.idle', actions: 'leaveDisks' } },
  initial: 'idle',
  states: {
    idle: {
      on: { TAKE_TOKEN: { target: 'held', actions: { type: 'moveTo', params: ({ event }) => event.disk } } },
    },
    held: { on: { RELEASE_TOKEN: 'passing' } },
    passing: {
      entry: 'offerToNextDisks',
      on: {
        TAKE_TOKEN: { target: 'held', actions: { type: 'moveTo', params: ({ event }) => event.disk } },
        NEW_ROUND: { target: 'passing', reenter: true },
        PARK_TOKEN: { target: 'idle', actions: 'leaveDisks' },
      },
    },
  },
});
