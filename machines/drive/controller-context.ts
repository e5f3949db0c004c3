import { entryFor, head, none } from '../lists.ts';
import type { Command, Peer, Request } from '../vocabulary.ts';
import type { Firmware, QueuedCommand, QueueRules } from './ports.ts';

export interface ControllerInput {
  /** The disk's SCSI id. */
  readonly id: number;
  readonly bus: Peer;
  readonly mechanism: Peer;
  readonly readGapNs: number;
  /** Given if the host may send more commands than this. A read then waits for a free buffer segment. */
  readonly segments?: number;
  /** Without it a command costs the controller no time, and nothing is cached. */
  readonly firmware?: Firmware;
  /** Without it the commands have the media in order of arrival. */
  readonly queueRules?: QueueRules;
  /** The media is flash, and takes every command as it comes. */
  readonly isParallel?: boolean;
}

export interface ControllerContext extends ControllerInput {
  /** Commands that need the media, in the order in which they will have it. The first is in progress. */
  readonly forMedia: readonly Command[];
  /** READs in their gap, or next in line for it. */
  readonly inGap: readonly Command[];
  /** READs whose gap is over and whose data is still to come from the media. */
  readonly pastGap: readonly Command[];
  /** In the buffer, with no READ for them yet. */
  readonly prefetched: readonly Request[];
  /** In the buffer, with their READ still in its gap. */
  readonly buffered: readonly Request[];
  /** READs whose fetch failed. They go on as if it had not, and then send a status with no data. */
  readonly unreadable: readonly Request[];
  /** Finished PRE-FETCHes and WRITEs whose status waits for the bus. */
  readonly statuses: readonly Command[];
  /** READs that are ready and wait for the bus. */
  readonly transfers: readonly Command[];
  /** The command that the firmware is working on, while the bus waits. */
  readonly decoding: Command | null;
  /** Decoded WRITEs whose data is still to cross the bus. */
  readonly receiving: readonly Request[];
  /** Writes that the host takes for done and that are not yet on the media. They share one segment. */
  readonly dirty: readonly Request[];
  readonly segmentsInUse: number;
  /** Commands that the drive may still serve in any order, oldest first. They go from here to `forMedia`. */
  readonly queued: readonly QueuedCommand[];
  readonly lastCommitted: QueuedCommand | null;
  /** WRITEs that wait for their data, or for room in the cache. */
  readonly forCache: readonly QueuedCommand[];
  /** Writes that the host takes for done. Each is in `queued` or in `forMedia`, and has no segment. */
  readonly cachedWrites: readonly Request[];
  /** On flash: how many of `forMedia` are in progress. */
  readonly started: number;
}

export const emptyController = (): Omit<ControllerContext, keyof ControllerInput> => ({
  forMedia: none(),
  inGap: none(),
  pastGap: none(),
  prefetched: none(),
  buffered: none(),
  unreadable: none(),
  statuses: none(),
  transfers: none(),
  decoding: null,
  receiving: none(),
  dirty: none(),
  segmentsInUse: 0,
  queued: none(),
  lastCommitted: null,
  forCache: none(),
  cachedWrites: none(),
  started: 0,
});

/** A reset ends every command, but what the host takes for written must still reach the media. */
export function afterReset(context: ControllerContext): ReturnType<typeof emptyController> {
  const { dirty, cachedWrites, forMedia, queued, queueRules } = context;
  const isCached = ({ request }: { readonly request: Request }): boolean => cachedWrites.includes(request);
  const uncommitted = forMedia.filter(isCached).map((command) => queueRules!.enter(command));
  return {
    ...emptyController(),
    dirty,
    segmentsInUse: Math.min(1, dirty.length),
    cachedWrites,
    queued: [...uncommitted, ...queued.filter(isCached)],
  };
}

export const asFailed = (command: Command): Command => ({ ...command, failed: true });

export function nextTransfer({ transfers, unreadable }: ControllerContext): Command {
  const read = head(transfers);
  return unreadable.length > 0 && unreadable.includes(read.request) ? asFailed(read) : read;
}

export function nextWriteIsIn({ forMedia, receiving }: ControllerContext): boolean {
  return forMedia.length > 0 && head(forMedia).type === 'WRITE' && !receiving.includes(head(forMedia).request);
}

export function nextReadLacksSegment({ segments, segmentsInUse, forMedia }: ControllerContext): boolean {
  return segments !== undefined && segmentsInUse >= segments && forMedia.length > 0 && head(forMedia).type !== 'WRITE';
}

/** The command that a guard or an action is about: the one that the mechanism's reply named, or else the first. */
export const accessOf = ({ forMedia }: ControllerContext, named: Request | undefined): Command =>
  entryFor(forMedia, named);
