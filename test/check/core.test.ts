// The checker's core on a model that has nothing of SCSI: three users of one lock.
import { assign, sendTo, setup } from 'xstate';
import { expect, it } from 'vitest';
import { searchExhaustively } from '../../src/check/core/exhaustive.ts';
import { noRules } from '../../src/check/core/network.ts';
import { TabledNetwork } from '../../src/check/core/tabled-network.ts';
import { everyTimer } from './every-timer.ts';

const user = setup({ delays: { think: 1, work: 1 } }).createMachine({
  id: 'user',
  context: ({ input }) => input,
  initial: 'thinking',
  states: {
    thinking: { after: { think: 'waiting' } },
    waiting: {
      entry: sendTo(
        ({ context }) => context.lock,
        ({ context }) => ({ type: 'ASK', id: context.id }),
      ),
      on: { GRANT: 'working' },
    },
    working: { after: { work: 'thinking' }, exit: sendTo(({ context }) => context.lock, { type: 'FREE' }) },
  },
});

const lock = (order: (asking: number[]) => number[]) =>
  setup({ delays: { decide: 1 } }).createMachine({
    id: 'lock',
    context: ({ input }) => ({ ...input, asking: [] }),
    on: { ASK: { actions: assign({ asking: ({ context, event }) => order([...context.asking, event.id]) }) } },
    initial: 'free',
    states: {
      free: { always: { guard: ({ context }) => context.asking.length > 0, target: 'deciding' } },
      deciding: { after: { decide: 'held' } },
      held: {
        entry: [
          sendTo(({ context }) => context.users[context.asking[0]], { type: 'GRANT' }),
          assign({ asking: ({ context }) => context.asking.slice(1) }),
        ],
        on: { FREE: 'free' },
      },
    },
  });

function search(order: (asking: number[]) => number[]) {
  const network = new TabledNetwork(noRules(), 4);
  const [lockAddress, ...users] = ['lock', 'a', 'b', 'c'].map((name) => network.address(name));
  network.spawn(lockAddress, lock(order), { users });
  const view = users.map((address, id) => network.spawn(address, user, { id, lock: lockAddress }));
  const working = () => view.filter(({ value }) => value === 'working');
  const model = {
    ...everyTimer(network),
    view,
    parties: 3,
    violation: () => (working().length > 1 ? 'mutual exclusion' : undefined),
    served: () => view.indexOf(working()[0]),
  };
  const wait = {
    kind: 'wait',
    countsOwn: false,
    waiting: (actors, party) => Number(actors[party].value === 'waiting'),
  };
  return searchExhaustively(model, { properties: new Map([['wait', wait]]), report() {} }, Infinity);
}

it('in order of arrival, a user waits for at most the other two', () => {
  const { states, isComplete, waits } = search((asking) => asking);
  // With the lock free, any ordered choice of three users may ask (1 + 3 + 6 + 6); with one of three in, of the other two (5).
  expect([isComplete, states]).toEqual([true, 16 + 3 * 5]);
  expect(waits.get('wait').worst).toEqual([2, 2, 2]);
});

it('by priority, all but the first starve', () => {
  const { worst, witness } = search((asking) => asking.toSorted((a, b) => a - b)).waits.get('wait');
  expect(worst).toEqual([0, Infinity, Infinity]);
  expect(witness.loopStart).toBeGreaterThanOrEqual(0);
});
