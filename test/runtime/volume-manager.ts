// A volume manager whose behaviour a test chooses. It stands for the caches and arrays that the core must carry.
import { assign, emit, sendTo, setup } from 'xstate';
import { resolveScenario } from '../../src/config/resolve.ts';
import { peer, spawnAs } from '../../src/model/actors/actors.ts';
import { readScenario } from '../../src/node/load.ts';
import { SimulatedSource } from '../../src/trace/scenario-source.ts';

const manager = setup({
  guards: {
    hasOperation: ({ context }) => context.work.operations.length > 0,
    hasAnswer: ({ context }) => context.work.answers.length > 0,
  },
  actions: {
    noteBegan: emit(({ event }) => ({ type: 'requestBegan', request: event.request })),
    take: ({ context, event }) => context.take(event.request),
    takeBack: ({ context, event }) => context.takeBack(event.request, event.failed),
    // XState goes on with `always` only while the snapshot changes.
    goOn: assign({}),
    send: sendTo(
      (_, request) => request.scheduler,
      (_, request) => ({ type: 'REQUEST', request }),
    ),
    noteEnded: emit(({ context }) => ({ type: 'requestEnded', ...context.work.answers[0] })),
    answer: sendTo(
      (_, { request }) => request.client,
      (_, answer) => ({ type: 'COMPLETED', ...answer }),
    ),
  },
}).createMachine({
  id: 'volume',
  context: ({ input }) => input,
  on: { REQUEST: { actions: ['noteBegan', 'take'] }, COMPLETED: { actions: 'takeBack' } },
  initial: 'serving',
  states: {
    serving: {
      always: [
        {
          guard: 'hasOperation',
          actions: [{ type: 'send', params: ({ context }) => context.work.operations.shift() }, 'goOn'],
        },
        {
          guard: 'hasAnswer',
          actions: ['noteEnded', { type: 'answer', params: ({ context }) => context.work.answers.shift() }, 'goOn'],
        },
      ],
    },
  },
});

/** What a behaviour may do. `mapped` makes the operations of a plain stripe, and `copy` the same transfer elsewhere. */
export interface Tools {
  mapped: (request) => object[];
  copy: (operation, changes: object) => object;
  answer: (request, failed?: true) => void;
}

export interface Behaviour {
  take: (request, tools: Tools) => void;
  /** By default a request is answered when its last operation is back, and fails with that one. */
  takeBack?: (operation, failed: true | undefined, tools: Tools) => void;
}

export function answerAfterLast({ parent }, failed: true | undefined, { answer }: Tools): void {
  if (parent?.unfinishedOperations === 0) answer(parent, failed);
}

export async function behindManager(
  scenario: object,
  behaviour: () => Behaviour,
  options = {},
): Promise<SimulatedSource> {
  const source = await readScenario(scenario, {});
  const volumeManager = (host, address, storage): void => {
    const { take, takeBack = answerAfterLast } = behaviour();
    const work = { operations: [], answers: [] };
    const queued = (operation) => (work.operations.push(operation), operation);
    const tools: Tools = {
      mapped(request) {
        const operations = [];
        while (request.unmappedBytes > 0) operations.push(queued(storage.nextOperation(request, peer(address))));
        return operations;
      },
      copy: (operation, changes) => queued(storage.operation({ ...operation, ...changes })),
      answer: (request, failed) => void work.answers.push({ request, failed }),
    };
    spawnAs(host, address, manager, {
      work,
      take: (request) => take(request, tools),
      takeBack: (operation, failed) => takeBack(operation, failed, tools),
    });
  };
  return new SimulatedSource(
    source,
    { ...(await resolveScenario(source)), volumeManager },
    { checkInvariants: true, ...options },
  );
}
