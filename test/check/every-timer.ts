import { StateStore } from '../../src/check/core/state-store.ts';
import type { TabledNetwork } from '../../src/check/core/tabled-network.ts';

/** The model that has no assumptions: any armed timer may run out next. */
export function everyTimer(network: TabledNetwork) {
  const store = new StateStore(network.words, []);
  network.send([]);
  return {
    view: network,
    parties: 0,
    moves: () => [...network.freeTimers()],
    take: (timer: number) => network.fireFree(timer),
    nextVariant: () => undefined,
    violation: () => undefined,
    violationOf: (error: Error) => error.message,
    served: () => -1,
    save: () => store.save(),
    load: (state: number) => store.load(state),
    close: () => store.close(),
    growthProblem: () => network.growthProblem,
  };
}
