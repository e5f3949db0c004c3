import { NS_PER_S } from '../../common/units.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { StreamGroup } from '../../config/schema.ts';
import type { Drive } from '../../model/drives/drive.ts';
import type { ResolvedGroup } from '../../model/server/description.ts';
import type { Timetable } from '../../model/workloads/timetable.ts';

const SAMPLED_PLACES = 64;

/** Periods are rounded to nanoseconds, which must not rule out a server that is exactly full. */
export const ROUNDING = 1 + 1e-6;

/** What one group asks for, at the least, for as long as the server runs. */
interface Flow {
  readonly blocksPerSecond: number;
  readonly blockBytes: number;
  readonly isWrite: boolean;
}

/** A camera's segments take the place of a buffer that a plan could size. */
export const hasBuffer = ({ group }: ResolvedGroup<StreamGroup>): boolean => group.segment === undefined;

/** The streams of a scenario at one block size. None of it depends on the server. */
export class Demand {
  /** No server that carries the streams moves less. */
  readonly bytesPerSecond: number;
  /** One block for every viewer, those who join later too. */
  readonly bytesPerBufferBlock: number;
  readonly groups: readonly ResolvedGroup<StreamGroup>[];
  /** Several streams must play one movie, so one may find what another has just read. */
  private readonly sharesMovies: boolean;
  private readonly flows: readonly Flow[];

  constructor({ groups, viewers, settings }: ResolvedScenario) {
    // Viewers who think, pause, jump or leave may ask for any amount less, so a bound cannot count on them.
    const areSteady = settings.timeline.every(
      (action) => !['leave', 'pause', 'jump', 'fast-forward', 'rewind'].includes(action.do),
    );
    this.groups = groups;
    this.sharesMovies = groups.some(({ group, library }) => library.movies.length < group.count);
    this.flows = groups.map(({ group, blockBytes, library }) => {
      const leanest = library.movies.reduce(
        (least, { timetable }) => Math.min(least, wholeBlocksPerSecond(timetable, blockBytes)),
        Infinity,
      );
      const mayAskLess =
        group.viewers !== undefined ||
        group.jumpEvery !== undefined ||
        (settings.cache !== undefined && !group.records);
      const streams = areSteady && !mayAskLess ? group.count : 0;
      return { blocksPerSecond: streams * leanest, blockBytes, isWrite: group.records };
    });
    this.bytesPerSecond = this.total(({ blockBytes }) => blockBytes);
    this.bytesPerBufferBlock = groups.reduce(
      (sum, each, index) => sum + (hasBuffer(each) ? each.blockBytes * viewers[index]! : 0),
      0,
    );
  }

  /** A viewer waits while all the buffer but one block would play. This is the longest such wait. */
  startupNs(bufferBlocks: number): number {
    const leadIn = bufferBlocks - 1;
    let longestNs = 0;
    for (const { library } of this.groups.filter(hasBuffer)) {
      for (const { timetable } of library.movies) {
        const { blocks, dueNs } = timetable;
        longestNs = Math.max(longestNs, Math.floor(leadIn / blocks) * dueNs(blocks) + dueNs(leadIn % blocks));
      }
    }
    return longestNs;
  }

  /** Requests a second if every viewer were watching. */
  get requestsPerSecond(): number {
    return this.groups.reduce(
      (sum, { group, blockBytes, library }) =>
        sum + group.count * library.mean(({ timetable }) => wholeBlocksPerSecond(timetable, blockBytes)),
      0,
    );
  }

  /** How many disks the streams keep busy if no arm ever moves, no platter is waited for, and all lies in the fastest zone. */
  leastDisks(drive: Drive): number {
    // A drive with firmware may serve a block from its cache, in no time of its mechanism.
    if (drive.firmware || (drive.sheetCache && this.sharesMovies)) return 0;
    if (drive.isPipelined) return this.bytesPerSecond / drive.peakRate!;
    const { sheet, bounds, sectors } = drive;
    if (sheet) {
      const places = Array.from({ length: SAMPLED_PLACES }, (_, at) => Math.floor((at * sectors) / SAMPLED_PLACES));
      return this.bytesPerSecond / Math.max(...places.map((sector) => sheet.bytesPerSecond(sector)));
    }
    // With no moving parts the estimate is the exact mean of a read. Only a flash drive's write can be quicker.
    return this.total(({ blockBytes: bytes, isWrite }) => {
      const readNs = drive.estimateNs(0, { sector: 0, cylinder: 0, bytes });
      return Math.min(readNs, bounds?.accessNs(bytes, isWrite) ?? Infinity) / NS_PER_S;
    });
  }

  /** The same with a seek and a wait for each block. It is no bound, and only says what to try first. */
  likelyDisks(drive: Drive): number {
    const sector = Math.floor(drive.sectors / 2);
    const cylinder = drive.cylinderOf(sector);
    const from = Math.floor(cylinder / 2);
    return this.total(({ blockBytes: bytes }) => drive.estimateNs(from, { sector, cylinder, bytes }) / NS_PER_S);
  }

  private total(perBlock: (flow: Flow) => number): number {
    return this.flows.reduce((sum, flow) => sum + flow.blocksPerSecond * perBlock(flow), 0);
  }
}

/** A movie's last block may be short, and is then left out. */
function wholeBlocksPerSecond({ blocks, dueNs, bytesOf }: Timetable, blockBytes: number): number {
  return ((bytesOf(blocks - 1) < blockBytes ? blocks - 1 : blocks) * NS_PER_S) / dueNs(blocks);
}
