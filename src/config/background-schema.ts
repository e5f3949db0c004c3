import { z } from 'zod';
import {
  depending,
  filePath,
  isSection,
  named,
  number,
  oneOf,
  section,
  spelled,
  text,
  whole,
} from '../common/fields.ts';
import { size, time } from '../common/units.ts';
import { ACTIONS, BLOCK_FORMATS, OPERATIONS, SIZE_UNITS, TIME_UNITS, WAITS } from '../formats/block/vocabulary.ts';
import type { Parts } from '../script/parts/parts.ts';

const MAX_OUTSTANDING = 10_000;

const loadClass = oneOf(['interactive', 'background']).default('interactive');

const placed = {
  disk: whole(0, Number.MAX_SAFE_INTEGER).optional(),
  region: section({ from: number(0, 1).default(0), to: number(0, 1).default(1) }).prefault({}),
  count: whole(0, Number.MAX_SAFE_INTEGER).optional(),
  class: loadClass,
};

const poissonLoad = section({
  every: time('1 ns'),
  size: size().prefault('4 KiB'),
  writes: number(0, 1).default(0),
  burst: section({ requests: number(1, 100_000), gap: time().prefault('0 s') }).optional(),
  ...placed,
});

const closedLoop = {
  writes: number(0, 1).default(0),
  outstanding: whole(1, MAX_OUTSTANDING).default(1),
  think: time().prefault('0 s'),
  ...placed,
};

const sequentialLoad = section({
  sequential: z.literal(true, 'must be true. For requests at random places, leave it out and give "every" or "random"'),
  size: size().prefault('64 KiB'),
  ...closedLoop,
});

const randomLoad = section({
  random: z.literal(true, 'must be true. For other loads, leave it out and give "every" or "sequential"'),
  size: size().prefault('4 KiB'),
  ...closedLoop,
});

const column = depending([whole(1, 1024), text], (input) => Number(typeof input === 'string')).optional();

const diskOrSkip = depending([whole(0, Number.MAX_SAFE_INTEGER), oneOf(['skip'])], (input) =>
  Number(typeof input === 'string' && !/^\d+$/.test(input)),
);

const traceLoad = section({
  trace: filePath,
  format: oneOf(BLOCK_FORMATS).optional(),
  columns: section({ time: column, device: column, operation: column, address: column, size: column }).optional(),
  operations: z.record(text, oneOf(OPERATIONS)).optional(),
  timeUnit: oneOf(TIME_UNITS).optional(),
  addressUnit: oneOf(SIZE_UNITS).optional(),
  sizeUnit: oneOf(SIZE_UNITS).optional(),
  action: oneOf(ACTIONS).optional(),
  wait: oneOf(WAITS).optional(),
  loop: oneOf(['open', 'closed']).optional(),
  timeScale: number(0.000_001, 1_000_000).default(1),
  outstanding: whole(1, MAX_OUTSTANDING).optional(),
  think: depending([time(), oneOf(['trace'])], (input) => (spelled(input, ['trace']) ? 1 : 0)).optional(),
  devices: depending([oneOf(['in-turn', 'striped']), z.record(text, diskOrSkip)], (input) =>
    Number(isSection(input)),
  ).default('in-turn'),
  stripe: size().prefault('64 KiB'),
  addresses: oneOf(['exact', 'wrap', 'scale']).default('exact'),
  split: size().optional(),
  ...placed,
});

export type TraceLoad = z.output<typeof traceLoad>;

/** The key that marks each kind of load, in the order of the union's members. */
const MARKS = ['every', 'sequential', 'random', 'trace', 'arrivals'];

/** One entry of `background`. */
// oxlint-disable-next-line typescript/explicit-module-boundary-types -- the types of a scenario are inferred from it
export const backgroundLoad = (parts: Parts) =>
  depending(
    [
      poissonLoad,
      sequentialLoad,
      randomLoad,
      traceLoad,
      section({ arrivals: named([], parts.arrivals), class: loadClass }),
    ],
    (input) =>
      Math.max(
        0,
        MARKS.findLastIndex((key) => isSection(input) && input[key] !== undefined),
      ),
  );
