import type { Peer } from '../../../machines/index.ts';
import { grouped } from '../../common/printable.ts';
import { sumOf } from '../../common/sums.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { ResolvedGroup } from '../../config/stream-groups.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { randomStream } from '../../kernel/random.ts';
import { placementOf, streamName, streamPlacementsOf } from '../../model/server/stream-placement.ts';
import { ioTimesOf, type IoTimes } from './io-times.ts';
import { MAX_PLANNED_BLOCKS, type RtOptParameters } from './keys.ts';
import { PrefetchViewer, type ClientGroup } from './viewer.ts';
import type { ClientEnvironment, Viewing } from './viewing.ts';

/** The default lead is this many reads and the margin, if that is more than a second. */
const LEAD_IN_READS = 4;

/** A scenario in the paper's terms. */
export interface Config {
  readonly plan: ResolvedScenario;
  readonly parameters: RtOptParameters;
  readonly isGreedy: boolean;
  readonly hasTest: boolean;
  /** D and M. */
  readonly disks: number;
  readonly bufferBlocks: number;
  readonly leadNs: number;
  /** The end of the run. Blocks that are due later are not planned. */
  readonly horizonNs: number;
  readonly ioTimes: IoTimes;
  /** Means over the clients, and over the movies by popularity. */
  readonly meanIoNs: number;
  readonly clientBlocksPerNs: number;
  /** A rough figure, by which tables are sized. */
  readonly expectedBlocks: number;
}

const blocksPerNs = ({ library }: ResolvedGroup): number =>
  library.mean(({ timetable }) => timetable.blocks / timetable.dueNs(timetable.blocks));

export const tooManyBlocks = ({ refuse }: ResolvedScenario, blocks: number): Error =>
  refuse(
    ['duration'],
    `the streams need about ${grouped(Math.round(blocks))} blocks, but RT-OPT and GREED-EDF plan every block beforehand ` +
      `and hold at most ${grouped(MAX_PLANNED_BLOCKS)}. Shorten it, or set scheduler.runBlocks`,
  );

export const noWorstCase = ({ refuse }: ResolvedScenario): Error =>
  refuse(['scheduler', 'ioTime'], 'is no worst case, so an admission test can promise nothing by it. Remove this key');

interface GroupViewers {
  readonly clientGroup: ClientGroup;
  readonly viewers: readonly PrefetchViewer[];
}

/** Each group's viewers. `clientOf` gives the actor that has a name. */
export function createViewers(
  { plan, leadNs, horizonNs, ioTimes }: Pick<Config, 'plan' | 'leadNs' | 'horizonNs' | 'ioTimes'>,
  clock: Clock,
  clientOf: (name: string) => Peer,
  isFetched: ClientGroup['isFetched'],
): GroupViewers[] {
  const { seed } = plan.settings;
  const streamPlacements = streamPlacementsOf(plan);
  return plan.groups.map((resolvedGroup, index) => {
    const { group, library } = resolvedGroup;
    const clientGroup = { library, sessionModel: group.viewers, isOpen: true, leadNs, isFetched };
    const shared = placementOf(plan, resolvedGroup);
    const viewers = Array.from({ length: plan.viewers[index]! }, (_, stream) => {
      const name = streamName(index, stream);
      const { placement = shared, grid } = streamPlacements[index]![stream] ?? {};
      // Seeding is dear, and finding the end of a run draws no times.
      let planner: ClientEnvironment['ioNs'] | undefined;
      const ioNs: ClientEnvironment['ioNs'] = (bytes, isWrite) =>
        (planner ??= ioTimes.planner(randomStream(seed, `io:${name}`)))(bytes, isWrite);
      const environment = { name, client: clientOf(name), clock, placement, wraps: !group.viewers, horizonNs, ioNs };
      return new PrefetchViewer(clientGroup, environment, randomStream(seed, name), stream < group.count, grid);
    });
    return { clientGroup, viewers };
  });
}

/** The viewings of the streams that are there at time 0, outside any run, and as if none began by thinking. */
export function openingViewings(config: Parameters<typeof createViewers>[0]): Viewing[] {
  return createViewers(
    config,
    { nowNs: 0 },
    (id) => ({ id }) as Peer,
    () => false,
  ).flatMap(({ viewers }) => viewers.filter(({ atStart }) => atStart !== 'absent').map((viewer) => viewer.joinMovie()));
}

function checkKeys(plan: ResolvedScenario, { ioTime }: RtOptParameters): void {
  const { settings, groups, refuse } = plan;
  const { admission, scheduler } = settings;
  const recorder = groups.findIndex(({ group }) => group.records);
  if (recorder >= 0)
    throw refuse(
      ['streams', recorder, 'records'],
      `${scheduler.policy} prefetches, so it can only play. Remove this key`,
    );
  if (admission !== 'none' && ioTime !== 'worst-case') throw noWorstCase(plan);
}

export function configOf(plan: ResolvedScenario): Config {
  const { settings, groups, viewers } = plan;
  const parameters = settings.scheduler as unknown as RtOptParameters;
  checkKeys(plan, parameters);
  const hasTest = settings.admission !== 'none';
  const disks = plan.channels * plan.disksPerChannel;
  const ioTimes = ioTimesOf(plan, parameters);

  const rates = groups.map(blocksPerNs);
  const ioNs = groups.map(({ blockBytes }) => ioTimes.meanNs(blockBytes));
  const weights = sumOf(viewers) > 0 ? viewers : viewers.map(() => 1);
  const demand = rates.map((rate, index) => rate * weights[index]!);
  const meanIoNs =
    sumOf(demand.map((rate, index) => rate * ioNs[index]!)) / sumOf(demand) ||
    ioTimes.meanNs(settings.layout.blockSize);
  const slowestNs = ioNs.reduce((longest, each) => Math.max(longest, each), 0);
  const { lead: leadNs = Math.max(NS_PER_S, Math.ceil(LEAD_IN_READS * slowestNs) + ioTimes.marginNs), runBlocks } =
    parameters;

  const horizonNs = settings.duration;
  const blocksOf = (counts: readonly number[]): number =>
    Math.min(
      Math.max(0, horizonNs - leadNs) * sumOf(rates.map((rate, index) => rate * counts[index]!)),
      hasTest ? (disks * horizonNs) / meanIoNs : Infinity,
    );
  const certainBlocks = blocksOf(groups.map(({ group }) => (group.viewers ? 0 : group.count)));
  if (runBlocks === undefined && certainBlocks > MAX_PLANNED_BLOCKS) throw tooManyBlocks(plan, certainBlocks);

  return {
    plan,
    parameters,
    isGreedy: settings.scheduler.policy === 'greed-edf',
    hasTest,
    disks,
    bufferBlocks:
      parameters.bufferBlocks ?? Math.max(1, sumOf(groups.map(({ segments }, index) => segments * viewers[index]!))),
    leadNs,
    horizonNs,
    ioTimes,
    meanIoNs,
    clientBlocksPerNs: sumOf(demand) / sumOf(weights) || 0,
    expectedBlocks: Math.ceil(Math.min(MAX_PLANNED_BLOCKS, blocksOf(viewers))),
  };
}
