import { PAPER_APERIODIC_DEADLINE_NS } from './aperiodic-deadline.ts';
import { edf } from './edf.ts';
import { shippedPolicy } from './policy.ts';

/** Reddy and Wyllie 1994, section 4.3. */
export const stagedf = shippedPolicy({
  ...edf,
  summary: 'earliest deadline first, with the releases spread evenly over the period',
  phases: () => Infinity,
  aperiodicDeadlineNs: PAPER_APERIODIC_DEADLINE_NS,
});
