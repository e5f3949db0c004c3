import type { z } from 'zod';
import { depending, oneOf, whole } from '../../common/fields.ts';
import { time } from '../../common/units.ts';
import { bufferBlocks } from './admission/index.ts';

/** In one run, those of clients that have left included. A block takes about 60 bytes. */
export const MAX_PLANNED_BLOCKS = 5_000_000;

const IO_TIMES = ['worst-case', 'expected'] as const;

const parameters = {
  bufferBlocks: bufferBlocks.optional().describe("the shared buffer, M; by default the sum of the streams' buffers"),
  lead: time().optional().describe("from a client's arrival to its first deadline; by default 1 s"),
  runBlocks: whole(1, MAX_PLANNED_BLOCKS).optional().describe('the run ends once this many blocks have come due'),
  ioTime: depending([time('1 ns'), oneOf(IO_TIMES)], (input) =>
    Number(typeof input === 'string' && /^\s*[a-z]/i.test(input)),
  )
    .default('worst-case')
    .describe('what to plan for a read: worst-case, expected, or one time for all'),
  margin: time().optional().describe('how long before its deadline a read is planned to end'),
};

export type RtOptParameters = z.output<z.ZodObject<typeof parameters>>;

export const policies = {
  'rt-opt': { summary: 'prefetches into one shared buffer, each block as late as its disk allows', parameters },
  'greed-edf': { summary: 'prefetches into one shared buffer by deadline, whenever there is room', parameters },
};
