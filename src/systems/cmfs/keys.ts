import type { z } from 'zod';
import { oneOf, section, whole } from '../../common/fields.ts';
import { rate, size, time } from '../../common/units.ts';
import type { ResolvedGroup, ServerDescription } from '../../model/server/description.ts';
import { cushion } from './admission/workahead.ts';

const limits = section({ low: time().optional(), high: time().optional() }).prefault({});

export const parameters = {
  buffer: size('1 TiB').optional().describe('for all the FIFOs of one disk'),
  hysteresis: section({ interactive: limits, background: limits })
    .prefault({})
    .describe('the slack below which a class of other work stops, and above which it starts again'),
  retries: whole(0, 1000).default(3).describe('at most, for one operation'),
  maxTransfer: size().optional().describe('the longest operation of a session'),
  atStart: oneOf(['full', 'no-slack', 'empty'])
    .default('full')
    .describe('how full the FIFOs of the streams of time 0 are'),
};

const policy = (summary: string) => ({ summary: `CMFS: ${summary}`, parameters });

export const policies = {
  static: policy('repeats the minimal workahead-augmenting set'),
  greedy: policy('spends all the slack on the session of least workahead'),
  'cyclical-plan': policy('shares the slack among the sessions, the bottleneck first'),
  'aggressive-greedy': policy('greedy, with the served session left out of the slack'),
  'aggressive-cyclical-plan': policy('cyclical-plan, with the served session left out of the slack'),
};

export const streamKeys = {
  cushion,
  runAhead: size('1 TiB', '0 B').prefault('0 B'),
  startDelay: time().prefault('0 s'),
  maxRate: rate().optional(),
};

export type PolicyName = keyof typeof policies;

type StreamKeys = z.output<z.ZodObject<typeof streamKeys>>;
export type Server = ServerDescription<StreamKeys>;
export type Group = ResolvedGroup<StreamKeys>;
