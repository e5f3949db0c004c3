import type { z } from 'zod';
import { list, section, whole } from '../../../common/fields.ts';
import { grouped } from '../../../common/printable.ts';
import { NS_PER_MS, time } from '../../../common/units.ts';
import { admissionTest, verdictOf, type Verdict } from '../../../model/admission/verdict.ts';
import type { Blocks } from './blocks.ts';
import { scheduleGreedEdf } from './greed-edf.ts';
import { scheduleRtOpt } from './rt-opt.ts';
import type { Schedule } from './schedule.ts';

const MAX_BLOCKS = 1_000_000;
const MAX_DISK = 999_999;
const MAX_SHOWN_STARTS = 20;

export const bufferBlocks = whole(1, 1e9);

const block = section({ disk: whole(0, MAX_DISK), ioTime: time('1 ns'), deadline: time() });
const keys = { bufferBlocks, blocks: list(block, MAX_BLOCKS) };

type PrefetchVerdict = Verdict & {
  readonly blocks: number;
  readonly dropped: number;
  readonly peakBuffers: number;
  /** RT-OPT only: the smallest buffer with which no block is dropped for want of one. */
  readonly buffersNeeded?: number;
  /** In input order; null for a block that is dropped. */
  readonly startMs: readonly (number | null)[];
};

const columnsOf = (blocks: readonly z.output<typeof block>[]): Blocks => ({
  disk: new Int32Array(blocks.map(({ disk }) => disk)),
  ioNs: new Float64Array(blocks.map(({ ioTime }) => ioTime)),
  deadlineNs: new Float64Array(blocks.map(({ deadline }) => deadline)),
});

function answerOf({ refusal, startNs, ...figures }: Schedule): PrefetchVerdict {
  return {
    ...verdictOf(refusal),
    blocks: startNs.length,
    ...figures,
    startMs: Array.from(startNs, (timeNs) => (Number.isNaN(timeNs) ? null : timeNs / NS_PER_MS)),
  };
}

function rows({ blocks, dropped, peakBuffers, buffersNeeded, startMs }: PrefetchVerdict): string[][] {
  const starts = startMs.slice(0, MAX_SHOWN_STARTS).map((ms) => (ms === null ? 'dropped' : String(ms)));
  const more = blocks > starts.length ? ', … (all are in --json)' : '';
  return [
    ['Blocks', `${grouped(blocks)}, of which ${grouped(dropped)} dropped`],
    ['Most buffers held', grouped(peakBuffers)],
    ...(buffersNeeded === undefined ? [] : [['Buffers needed', grouped(buffersNeeded)]]),
    ...(blocks === 0 ? [] : [['Starts in ms', starts.join(', ') + more]]),
  ];
}

export const RT_OPT_TESTS = {
  'rt-opt': admissionTest({
    summary: 'blocks on parallel disks with one shared buffer, each read as late as it can be',
    keys,
    decide: (input) => answerOf(scheduleRtOpt(columnsOf(input.blocks), input.bufferBlocks)),
    rows,
  }),
  'greed-edf': admissionTest({
    summary: 'the same blocks, read in order of deadline whenever a disk and a buffer are free',
    keys,
    decide: (input) => answerOf(scheduleGreedEdf(columnsOf(input.blocks), input.bufferBlocks)),
    rows,
  }),
};
