import { and, assign, not, sendTo, setup } from 'xstate';
import { append, last, none } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import type { ArrayEvent, ArrayPeer, SyncKind, Update } from './vocabulary.ts';

/** What a rebuild or a scrub sees of its own speed, and of the array's clients. */
export interface SyncThrottle {
  begin(kind: SyncKind, from: number): void;
  /** The rows below this one are done. */
  advance(front: number): void;
  /** The row at which a step from this one ends. */
  stepEnd(from: number): number;
  /** A step has been asked for. */
  noteStep(): void;
  isBelowMin(): boolean;
  isAboveMax(): boolean;
  /** Whether a client has work that md's rule is to give way to. */
  hasOtherWork(): boolean;
  /** Whether a request has waited too long for its deadline. Never, under md's own rule. */
  isDeadlineNear(): boolean;
}

export interface ResyncInput {
  readonly array: ArrayPeer;
  readonly stripeCache: ArrayPeer;
  readonly throttle: SyncThrottle;
  /** Of a member. */
  readonly rows: number;
  /** How many rows may be under way when nothing holds it back. */
  readonly windowRows: number;
}

export interface ResyncContext extends ResyncInput {
  readonly kind: SyncKind;
  /** The first row that has not been asked for. */
  readonly next: number;
  /** The steps that are under way, in order. */
  readonly steps: readonly Update[];
}

export const RESYNC: Role<ResyncContext> = { name: 'resync', accepts: [], emits: [], states: [] };

export const SLEEP_NS = 500_000_000;
const YIELD_NS = 20_000_000;

const frontOf = ({ steps, next }: ResyncContext): number => steps[0]?.from ?? next;

const STEP = ['makeStep', 'askForStep', 'noteStep'] as const;

/**
 * A rebuild or a scrub, which goes upward through the members. Below its least speed nothing slows it, and above its
 * greatest it sleeps. In between it gives way: as md does, by keeping to one step at a time, or else to deadlines.
 */
export const resync = setup({
  types: { context: {} as ResyncContext, input: {} as ResyncInput, events: {} as ArrayEvent },
  guards: {
    isAtEnd: ({ context }) => context.next >= context.rows,
    hasStepUnderWay: ({ context }) => context.steps.length > 0,
    windowIsFull: ({ context }) => context.next - frontOf(context) >= context.windowRows,
    isBelowMin: ({ context }) => context.throttle.isBelowMin(),
    isAboveMax: ({ context }) => context.throttle.isAboveMax(),
    hasOtherWork: ({ context }) => context.throttle.hasOtherWork(),
    isDeadlineNear: ({ context }) => context.throttle.isDeadlineNear(),
  },
  actions: {
    takeTask: assign((_, { kind, from }: { kind: SyncKind; from: number }) => ({ kind, next: from })),
    begin: ({ context }) => context.throttle.begin(context.kind, context.next),
    makeStep: assign(({ context: { kind, next, steps, throttle } }) => {
      const step: Update = { kind, from: next, to: throttle.stepEnd(next), chunk: undefined, pieces: none() };
      return { steps: append(steps, step), next: step.to };
    }),
    askForStep: sendTo(
      ({ context }) => context.stripeCache,
      ({ context }) => ({ type: 'UPDATE', update: last(context.steps) }),
    ),
    noteStep: ({ context }) => context.throttle.noteStep(),
    endStep: assign({ steps: ({ context }, ended: Update) => context.steps.filter(({ from }) => from !== ended.from) }),
    advance: ({ context }) => context.throttle.advance(frontOf(context)),
    reportFront: sendTo(
      ({ context }) => context.array,
      ({ context }) => ({ type: 'SYNCED', front: frontOf(context) }),
    ),
    reportEnd: sendTo(({ context }) => context.array, { type: 'SYNC_ENDED' }),
  },
  delays: { sleepTime: SLEEP_NS, yieldTime: YIELD_NS },
}).createMachine({
  id: 'resync',
  meta: actsAs<ResyncContext>(RESYNC),
  context: ({ input }) => ({ ...input, kind: 'rebuild', next: 0, steps: none() }),
  on: { UPDATED: { actions: [{ type: 'endStep', params: ({ event }) => event.update }, 'advance', 'reportFront'] } },
  initial: 'stopped',
  states: {
    stopped: {
      on: { START_SYNC: { target: 'running', actions: [{ type: 'takeTask', params: ({ event }) => event }, 'begin'] } },
    },
    running: {
      on: { STOP_SYNC: 'draining' },
      initial: 'issuing',
      states: {
        issuing: {
          always: [
            { guard: 'isAtEnd', target: '#resync.draining' },
            { guard: 'windowIsFull', target: 'atFullDepth' },
            { guard: 'isBelowMin', actions: STEP },
            { guard: 'isAboveMax', target: 'sleeping' },
            { guard: 'isDeadlineNear', target: 'yielding' },
            { guard: and(['hasStepUnderWay', 'hasOtherWork']), target: 'awaitingOwnSteps' },
            { actions: STEP },
          ],
        },
        atFullDepth: { always: { guard: not('windowIsFull'), target: 'issuing' } },
        awaitingOwnSteps: { always: { guard: not('hasStepUnderWay'), target: 'issuing' } },
        sleeping: { after: { sleepTime: 'issuing' } },
        yielding: { after: { yieldTime: 'issuing' } },
      },
    },
    draining: { always: { guard: not('hasStepUnderWay'), target: 'stopped', actions: 'reportEnd' } },
  },
});
