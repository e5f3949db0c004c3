import type { z } from 'zod';
import { flag, oneOf } from '../../common/fields.ts';
import { rate, size, time } from '../../common/units.ts';
import type { ResolvedGroup, ServerDescription } from '../../model/server/description.ts';

export const policies = {
  'delta-l': {
    summary: 'Clockwise: EDF, with best-effort work first for as long as the slack ΔL lasts',
    parameters: {
      formula: oneOf(['corrected', 'printed'])
        .default('corrected')
        .describe('"printed" takes ΔL from Definition 1 of the paper, which can miss deadlines'),
      tick: time('1 ns').prefault('1 ms').describe("the printed formula's unit of time"),
    },
  },
  lst: {
    summary: 'EDF, with best-effort work first if it ends by the latest start time of the released requests',
    parameters: {},
  },
  'background-edf': {
    summary: "EDF over Clockwise's reservations; best-effort work goes only when no request is released",
    parameters: {},
  },
  'periodic-server': {
    summary: 'EDF, with a periodic task on each disk that spends its slice on best-effort work',
    parameters: {
      slice: time('1 ns').prefault('100 ms').describe("the server's time in each period"),
      period: time('1 ns').prefault('1 s').describe("the server's period"),
      alsoSlack: flag.default(false).describe('best-effort work may also use the slack ΔL'),
    },
  },
};

export const PLACEMENTS = ['rotation', 'random', 'memory-optimised'];

export const streamKeys = {
  /** What the stream reserves, if not what it needs. */
  bandwidth: rate().optional(),
  /** When the streams that are there at time 0 make their first request. */
  phase: time().optional(),
  /** The first size of a recorder's partition. */
  preallocate: size('1 TiB').optional(),
};

type StreamKeys = z.output<z.ZodObject<typeof streamKeys>>;
export type Server = ServerDescription<StreamKeys>;
export type Group = ResolvedGroup<StreamKeys>;

type Policies = typeof policies;

/** The section `scheduler`, under one of these policies. */
export type SchedulerKeys = {
  [Name in keyof Policies]: { readonly policy: Name } & {
    readonly [Key in keyof Policies[Name]['parameters']]: z.output<Policies[Name]['parameters'][Key]>;
  };
}[keyof Policies];
