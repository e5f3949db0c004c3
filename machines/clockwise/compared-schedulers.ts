import { not } from 'xstate';
import { SLACK_STATES } from './delta-l-scheduler.ts';
import { choosing, commonStates, dispatcher, ROOT, serving } from './dispatcher.ts';

/** The "standard EDF" of Bosch and Mullender 2000, section 4.2: best-effort work has what time is left over. */
export const backgroundEdfScheduler = dispatcher.createMachine({
  id: 'backgroundEdf',
  ...ROOT,
  states: {
    choosing: choosing(
      { guard: 'hasReleasedRequest', target: 'servingRealTime' },
      { guard: 'hasBestEffortRequest', target: 'servingBestEffort' },
      { target: 'diskFree' },
    ),
    ...commonStates('backgroundEdf'),
  },
});

/** Section 4.2. It looks only at the requests that are released, so one that comes a moment later can miss. */
export const lstScheduler = dispatcher.createMachine({
  id: 'latestStart',
  ...ROOT,
  states: {
    choosing: choosing(
      { guard: 'endsByLatestStart', target: 'servingBestEffort' },
      { guard: 'hasReleasedRequest', target: 'servingRealTime' },
      { target: 'diskFree' },
    ),
    ...commonStates('latestStart'),
  },
});

/** Section 3.3. The server is a task like any other, and spends its slice on best-effort requests. */
export const periodicServerScheduler = dispatcher.createMachine({
  id: 'periodicServer',
  ...ROOT,
  states: {
    choosing: choosing(
      { guard: not('hasReleasedRequest'), target: 'refillingSlack' },
      { guard: 'fitsRemainingSlack', target: 'spendingSlack' },
      { guard: 'isServersTurn', target: 'inSlice', actions: 'openSlice' },
      { target: 'servingRealTime' },
    ),
    inSlice: { always: [{ guard: 'fitsRemainingSlice', target: 'spendingSlice' }, { target: 'choosing' }] },
    spendingSlice: serving('takeBestEffort', 'inSlice', 'chargeSlice'),
    ...SLACK_STATES,
    ...commonStates('periodicServer'),
  },
});
