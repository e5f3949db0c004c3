import { and, not } from 'xstate';
import { choosing, commonStates, dispatcher, ROOT, serving } from './dispatcher.ts';

export const SLACK_STATES = {
  // The paper refills whenever the real-time queue is empty. While the disk is busy, that would let two runs of
  // best-effort work stand before one release, so this state is reached only when the disk is free.
  refillingSlack: dispatcher.createStateConfig({
    entry: 'refillSlack',
    always: [
      { guard: 'fitsRemainingSlack', target: 'spendingSlack' },
      { guard: and(['hasBestEffortRequest', 'hasNoPromiseToKeep']), target: 'servingBestEffort' },
      { target: 'diskFree' },
    ],
  }),
  spendingSlack: serving('takeBestEffort', 'choosing', 'chargeSlack'),
};

/**
 * Bosch and Mullender 2000, section 3.2. Every real-time request would end ΔL early, so that much best-effort work may
 * go before it. When the slack is spent, the real-time requests run in one burst, and then it is refilled.
 */
export const deltaLScheduler = dispatcher.createMachine({
  id: 'deltaL',
  ...ROOT,
  states: {
    choosing: choosing(
      { guard: not('hasReleasedRequest'), target: 'refillingSlack' },
      { guard: 'fitsRemainingSlack', target: 'spendingSlack' },
      { target: 'servingRealTime' },
    ),
    ...SLACK_STATES,
    ...commonStates('deltaL'),
  },
});
