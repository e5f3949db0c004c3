// A protocol with known waits, whose names are chosen to look like those of the shipped charts.
import { defineProtocol, defineScenario, parameter } from 'spindle-sim';
import { assign, createMachine, emit, enqueueActions, raise, sendParent, sendTo } from 'xstate';

const MS = 1e6;

const alarm = createMachine(
  {
    id: 'bus',
    context: ({ input }) => input,
    initial: 'set',
    states: { set: { after: { seekTime: 'rung' } }, rung: { type: 'final' } },
    exit: sendParent(({ context }) => ({ type: 'RUNG', ...context })),
  },
  { delays: { seekTime: 3 * MS } },
);

/** It is spawned by a function, so nothing can see it coming. */
const namesake = createMachine({
  id: 'bus',
  context: { mechanics: null, contenders: 'many' },
  on: {
    WON: { actions: [emit({ type: 'note', request: 5 }), sendParent({ type: 'STATUS', request: 7, command: 'x' })] },
  },
  initial: 'on',
  states: {
    on: {
      initial: 'low',
      states: { low: { on: { COMPLETED: 'high' } }, high: {}, last: { type: 'history', history: 'deep' } },
      on: { RESET: 'off' },
    },
    off: { on: { RESET: 'on.last', DISPATCH: 'over' } },
    over: { type: 'final' },
  },
});

const loop: Record<string, unknown> = { name: '<b>loop</b>' };
loop['self'] = loop;

const machine = createMachine(
  {
    id: 'deltaL',
    context: ({ input }) => ({
      host: input.host,
      parameters: input.parameters,
      ioQueue: [],
      mechanics: new Map([['a', new Set([1, 2])]]),
      accessRights: 5,
      slackNs: 1500,
      loop,
      done: 0,
    }),
    on: {
      DISPATCH: {
        actions: enqueueActions(({ context, event: { disk, request }, enqueue }) => {
          enqueue.spawnChild('alarm', { input: { disk, request } });
          enqueue.assign({ ioQueue: [...context.ioQueue, { disk, request }] });
        }),
      },
      RUNG: {
        actions: enqueueActions(({ context, event: { disk, request }, enqueue }) => {
          const type = context.parameters.prefetch && request.id % 2 === 0 ? 'ISSUE_PRE_FETCH' : 'ISSUE_READ';
          enqueue.sendTo(context.host, { type, disk, request });
          enqueue.assign({ ioQueue: context.ioQueue.filter((read) => read.request !== request) });
        }),
      },
      PRE_FETCH_DONE: { actions: raise(({ event }) => ({ ...event, type: 'READ' }), { delay: 'hold' }) },
      READ: {
        actions: sendTo(
          ({ context }) => context.host,
          ({ event }) => ({ ...event, type: 'ISSUE_READ' }),
        ),
      },
      READ_DONE: {
        actions: [
          assign(({ context, spawn }) => ({
            done: context.done + 1,
            late: context.done === 3 ? spawn(namesake, { id: 'late' }) : context.late,
          })),
          // By then the request is long done.
          raise(({ event }) => ({ ...event, type: 'COMPLETED' }), { delay: 'hold' }),
        ],
      },
      COMPLETED: {
        guard: ({ context }) => context.late !== undefined,
        actions: [
          sendTo('late', ({ event }) => event),
          sendTo('late', { type: 'WON', request: { id: 1 }, command: null }),
        ],
      },
    },
  },
  { actors: { alarm }, delays: { hold: 2 * MS } },
);

export default defineScenario({
  parts: { protocols: { paced: defineProtocol({ machine, parameters: { prefetch: parameter.flag(false) } }) } },
  duration: '600 ms',
  channels: { access: 'paced' },
  disks: { perChannel: 3, model: 'ibm-dfhs' },
  streams: [{ count: 24, rate: '3 Mbit/s' }],
  background: [{ every: '20 ms', size: '16 KiB', writes: 0.5 }],
});
