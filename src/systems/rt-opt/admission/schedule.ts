import { grouped } from '../../../common/printable.ts';
import { NS_PER_MS } from '../../../common/units.ts';
import { msText, type Refusal } from '../../../model/admission/verdict.ts';

/** What an algorithm does with a set of blocks. The columns are in input order. */
export interface Schedule {
  /** When each read starts; NaN for a block that is dropped. */
  readonly startNs: Float64Array;
  readonly dropped: number;
  readonly peakBuffers: number;
  /** About the first block that is dropped, if any is. */
  readonly refusal: Refusal | undefined;
}

/** Puts a block, given by its place in the input, into words. */
export type Naming = (block: number) => string;

export const byPlace: Naming = (block) => `block ${block}`;

/** RT-OPT's first condition: the push-back must not pass the time from which the disk can be used. */
export const startsTooEarly = (block: string, disk: number, byNs: number, freeNs: number): Refusal => ({
  condition: 'disk',
  excess: byNs / NS_PER_MS,
  unit: 'ms',
  message:
    `${block} would have to start ${msText(byNs)} before disk ${disk} can begin, at ${msText(freeNs)}, ` +
    'for it and the later blocks of that disk to be in time',
});

/** Its second: at most M blocks may be between their start and their deadline. */
export const findsNoBuffer = (block: string, atNs: number, needed: number, bufferBlocks: number): Refusal => ({
  condition: 'buffer',
  excess: needed - bufferBlocks,
  unit: 'blocks',
  message:
    `${block} finds every buffer held at its start, ${msText(atNs)}: the schedule needs ${grouped(needed)} buffers, ` +
    `${grouped(needed - bufferBlocks)} more than the ${grouped(bufferBlocks)} of bufferBlocks`,
});
