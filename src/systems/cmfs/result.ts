import type { Hysteresis, ServiceClass } from '../../../machines/index.ts';
import { sumOf, tally } from '../../common/sums.ts';
import { NS_PER_MS } from '../../common/units.ts';
import { addressOfPeer } from '../../model/actors/actors.ts';
import type { Spread } from '../../model/metrics/histogram.ts';
import type { Timetable } from '../../model/workloads/timetable.ts';
import type { Allotment } from './allotment.ts';
import type { Config, DiskConfig } from './config.ts';
import { SLACK_MARKS_MS, type DiskFigures, type Figures } from './figures.ts';
import type { DiskFileSystem } from './file-system.ts';
import { burstBytes } from './files.ts';
import type { ClassQueues } from './queues.ts';
import type { Session } from './session.ts';

/** A workahead-augmenting set and its buffer allotment. */
export interface WasResult {
  readonly sessions: number;
  /** False if the sessions have no feasible set, and run on a makeshift. */
  readonly feasible: boolean;
  /** For each group that has sessions here: M and B of one. */
  readonly groups: readonly { group: number; sessions: number; blocks: number; fifoBytes: number }[];
  /** L. */
  readonly cycleMs: number;
  /** H_buffer; null with no session, like every slack. */
  readonly bufferSlackMs: number | null;
  readonly hysteresis: Readonly<Record<ServiceClass, { lowMs: number; highMs: number }>>;
}

interface DiskResult extends WasResult {
  readonly bufferBytes: number;
  readonly meanSlackMs: number | null;
  readonly leastSlackMs: number | null;
  /** By slack in milliseconds: when it was first reached. */
  readonly timeToSlackMs: Readonly<Record<string, number | null>>;
  readonly slackSeries: readonly { timeMs: number; slackMs: number }[];
}

interface ClassResult {
  readonly operations: number;
  readonly bytes: number;
  /** From arrival until the operation starts. */
  readonly waitMs: Spread;
  /** Not yet started. */
  readonly queued: number;
  readonly gateClosings: number;
  /** Of the bandwidth that the sessions leave; null if some drive's time does not depend on the size. */
  readonly share: number | null;
}

interface SessionResult {
  readonly stream: string;
  readonly disk: number;
  readonly askedMs: number;
  readonly startedMs: number;
  /** For a variable-rate file: E, E/R, and the most that was due and not yet taken from the FIFO. */
  readonly client?: { bufferBytes: number; delayMs: number; mostBehindBytes: number };
}

/** The system's own figures in a run's result. */
export interface CmfsResult extends Readonly<Record<ServiceClass, ClassResult>> {
  readonly starvations: number;
  readonly retries: number;
  readonly undefinedBlocks: number;
  /** Moved between the disks and the FIFOs. */
  readonly sessionBytes: number;
  /** Read, and dropped for want of room. */
  readonly discardedBytes: number;
  readonly meanSlackMs: number | null;
  readonly leastSlackMs: number | null;
  /** From acceptance until the session starts. */
  readonly startupMs: Spread;
  /** Accepted, and not yet started. */
  readonly starting: number;
  readonly sessions: readonly SessionResult[];
  readonly disks: readonly DiskResult[];
}

export interface RunningDisk {
  readonly fileSystem: DiskFileSystem;
  readonly queues: ClassQueues;
  readonly figures: DiskFigures;
}

const ms = (timeNs: number): number => Math.round(timeNs) / NS_PER_MS + 0;
const finiteMs = (timeNs: number): number | null => (Number.isFinite(timeNs) ? ms(timeNs) : null);
const limitsResult = ({ lowNs, highNs }: Hysteresis) => ({ lowMs: ms(lowNs), highMs: ms(highNs) });

export function wasResult({ demands }: DiskConfig, allotment: Allotment): WasResult {
  const { mix, blocks, fifoBytes, limits } = allotment;
  const groups = [...mix]
    .map(([demand, sessions]) => ({
      group: demands.findIndex((each) => each === demand),
      sessions,
      blocks: blocks.get(demand)!,
      fifoBytes: fifoBytes.get(demand)!,
    }))
    .sort((a, b) => a.group - b.group);
  return {
    sessions: sumOf(mix.values()),
    feasible: allotment.isFeasible,
    groups,
    cycleMs: ms(allotment.cycleNs),
    bufferSlackMs: finiteMs(allotment.bufferSlackNs),
    hysteresis: { interactive: limitsResult(limits.interactive), background: limitsResult(limits.background) },
  };
}

function diskResult(config: Config, { fileSystem, figures }: RunningDisk): DiskResult {
  return {
    ...wasResult(config.disks[fileSystem.diskIndex]!, fileSystem.sessionTable.present),
    bufferBytes: config.bufferBytes(fileSystem.diskIndex),
    meanSlackMs: finiteMs(figures.slackArea / figures.spanNs),
    leastSlackMs: finiteMs(figures.leastSlackNs),
    timeToSlackMs: Object.fromEntries(
      SLACK_MARKS_MS.map((mark, index) => [mark, finiteMs(figures.reachedNs[index] ?? Infinity)]),
    ),
    slackSeries: figures.series.map(([timeNs, slackNs]) => ({ timeMs: ms(timeNs), slackMs: ms(slackNs) })),
  };
}

function sessionResults(sessions: readonly Session[]): SessionResult[] {
  const bursts = new Map<Timetable, Map<number, number>>();
  const clientOf = ({ request: { file }, demand: { blockBytes, rate }, clock }: Session): SessionResult['client'] => {
    const byRate = bursts.get(file.timetable) ?? new Map<number, number>();
    const bufferBytes = byRate.get(rate) ?? burstBytes(file.timetable, blockBytes, rate);
    bursts.set(file.timetable, byRate.set(rate, bufferBytes));
    return { bufferBytes, delayMs: (1000 * bufferBytes) / rate, mostBehindBytes: Math.round(clock.mostBehindBytes) };
  };
  return sessions.map((session) => ({
    stream: addressOfPeer(session.request.client).id,
    disk: session.diskIndex,
    askedMs: ms(session.askedNs),
    startedMs: ms(session.startedNs!),
    ...(session.request.file.isVariable && { client: clientOf(session) }),
  }));
}

export function resultOf(config: Config, figures: Figures, disks: readonly RunningDisk[]): CmfsResult {
  const sum = (term: (disk: RunningDisk) => number): number => sumOf(disks.map(term));
  const measuredNs = Math.max(0, figures.time.nowNs - figures.warmupNs);
  const byteTimes = tally(config.disks.map(({ bounds }) => bounds.driveByteNs));
  const spareBytes =
    sumOf([...byteTimes].map(([byteNs, count]) => (count * measuredNs) / byteNs)) - figures.counts.sessionBytes;
  const classResult = (serviceClass: ServiceClass): ClassResult => {
    const { wait, bytes, gateClosings } = figures.classes[serviceClass];
    return {
      operations: wait.count,
      bytes,
      waitMs: wait.spread(),
      queued: sum(({ queues }) => queues.queues[serviceClass].length),
      gateClosings,
      share: byteTimes.has(0) ? null : spareBytes > 0 ? bytes / spareBytes : 0,
    };
  };
  return {
    ...figures.counts,
    meanSlackMs: finiteMs(sum((disk) => disk.figures.slackArea) / sum((disk) => disk.figures.spanNs)),
    leastSlackMs: finiteMs(disks.reduce((least, disk) => Math.min(least, disk.figures.leastSlackNs), Infinity)),
    interactive: classResult('interactive'),
    background: classResult('background'),
    startupMs: figures.startup.spread(),
    starting: sum(({ fileSystem }) => fileSystem.sessionTable.accepted.length + Number(fileSystem.hasNewcomer)),
    sessions: sessionResults(figures.sessions),
    disks: disks.map((disk) => diskResult(config, disk)),
  };
}
