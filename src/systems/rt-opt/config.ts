import type { Peer } from '../../../machines/index.ts';
import { grouped } from '../../common/printable.ts';
import { sumOf, tally } from '../../common/sums.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { randomStream, type Random } from '../../kernel/random.ts';
import { streamName } from '../../model/actors/streams.ts';
import type { Refusal } from '../../model/admission/verdict.ts';
import type { ResolvedGroup, ServerDescription } from '../../model/server/description.ts';
import { placementOf, streamPlacementsOf } from '../../model/server/stream-placement.ts';
import { ioTimesOf, type IoTimes } from './io-times.ts';
import { MAX_PLANNED_BLOCKS, type RtOptParameters } from './keys.ts';
import { PrefetchViewer, type ClientGroup } from './viewer.ts';
import type { ClientEnvironment, Viewing } from './viewing.ts';

/** The default lead is this many reads and the margin, if that is more than a second. */
const LEAD_IN_READS = 4;

/** A scenario in the paper's terms. */
export interface Config {
  readonly server: ServerDescription;
  readonly parameters: RtOptParameters;
  readonly isGreedy: boolean;
  readonly hasTest: boolean;
  /** D and M. */
  readonly disks: number;
  readonly bufferBlocks: number;
  readonly leadNs: number;
  /** The end of the run. Blocks that are due later are not planned. */
  readonly horizonNs: number;
  /** By disk. */
  readonly ioTimes: readonly IoTimes[];
  /** The first reason why some disk's times have no bound. A schedule spans all the disks, so it then promises nothing. */
  readonly unbounded: Refusal | null;
  /** The longest of any disk. */
  readonly marginNs: number;
  /** Means over the clients, and over the movies by popularity. Disks that differ count by their rates of reading. */
  readonly meanIoNs: number;
  /** The same on the slowest disk, which sets the pace because every disk has an equal share of the blocks. */
  readonly slowestDiskIoNs: number;
  readonly clientBlocksPerNs: number;
  /** A rough figure, by which tables are sized. */
  readonly expectedBlocks: number;
}

const largest = (values: readonly number[]): number => values.reduce((most, each) => Math.max(most, each), 0);

const blocksPerNs = ({ library }: ResolvedGroup): number =>
  library.mean(({ timetable }) => timetable.blocks / timetable.dueNs(timetable.blocks));

export const tooManyBlocks = ({ refuse }: ServerDescription, blocks: number): Error =>
  refuse(
    ['duration'],
    `the streams need about ${grouped(Math.round(blocks))} blocks, but RT-OPT and GREED-EDF plan every block beforehand ` +
      `and hold at most ${grouped(MAX_PLANNED_BLOCKS)}. Shorten it, or set scheduler.runBlocks`,
  );

export const noWorstCase = ({ refuse }: ServerDescription): Error =>
  refuse(['scheduler', 'ioTime'], 'is no worst case, so an admission test can promise nothing by it. Remove this key');

interface GroupViewers {
  readonly clientGroup: ClientGroup;
  readonly viewers: readonly PrefetchViewer[];
}

/** Each group's viewers. `clientOf` gives a viewer's actor. */
export function createViewers(
  { server, leadNs, horizonNs, ioTimes }: Pick<Config, 'server' | 'leadNs' | 'horizonNs' | 'ioTimes'>,
  clock: Clock,
  clientOf: (group: number, stream: number) => Peer,
  isFetched: ClientGroup['isFetched'],
): GroupViewers[] {
  const { seed } = server.settings;
  const streamPlacements = streamPlacementsOf(server);
  return server.groups.map((resolvedGroup, index) => {
    const { group, library } = resolvedGroup;
    const clientGroup = { library, sessionModel: group.viewers, isOpen: true, leadNs, isFetched };
    const shared = placementOf(server, resolvedGroup);
    const viewers = Array.from({ length: server.viewers[index]! }, (_, stream) => {
      const name = streamName(index, stream);
      const { placement = shared, grid } = streamPlacements[index]![stream] ?? {};
      // Seeding is dear, and finding the end of a run draws no times.
      let random: Random | undefined;
      const planners = new Map<IoTimes, ReturnType<IoTimes['planner']>>();
      const ioNs: ClientEnvironment['ioNs'] = (diskIndex, bytes) => {
        const times = ioTimes[diskIndex]!;
        if (!planners.has(times)) planners.set(times, times.planner((random ??= randomStream(seed, `io:${name}`))));
        return planners.get(times)!(bytes, false);
      };
      const environment = {
        name,
        client: clientOf(index, stream),
        clock,
        placement,
        wraps: !group.viewers,
        horizonNs,
        ioNs,
      };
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
    () => ({}) as Peer,
    () => false,
  ).flatMap(({ viewers }) => viewers.filter(({ atStart }) => atStart !== 'absent').map((viewer) => viewer.joinMovie()));
}

function checkKeys(server: ServerDescription, { ioTime }: RtOptParameters): void {
  const { settings, groups, refuse } = server;
  const { admission, scheduler } = settings;
  const recorder = groups.findIndex(({ group }) => group.records);
  if (recorder >= 0)
    throw refuse(
      ['streams', recorder, 'records'],
      `${scheduler.policy} prefetches, so it can only play. Remove this key`,
    );
  if (admission !== 'none' && ioTime !== 'worst-case') throw noWorstCase(server);
}

export function configOf(server: ServerDescription): Config {
  const { settings, groups, viewers } = server;
  const parameters = settings.scheduler as unknown as RtOptParameters;
  checkKeys(server, parameters);
  const hasTest = settings.admission !== 'none';
  const disks = server.disks.length;
  const ioTimes = ioTimesOf(server, parameters);

  const rates = groups.map(blocksPerNs);

  const weights = sumOf(viewers) > 0 ? viewers : viewers.map(() => 1);
  const demand = rates.map((rate, index) => rate * weights[index]!);
  const kinds = [...tally(ioTimes)].map(([times, count]) => {
    const ioNs = groups.map(({ blockBytes }) => times.meanNs(blockBytes));
    const meanNs =
      sumOf(demand.map((rate, index) => rate * ioNs[index]!)) / sumOf(demand) ||
      times.meanNs(settings.layout.blockSize);
    return { count, meanNs, slowestNs: largest(ioNs) };
  });
  const meanIoNs = sumOf(kinds.map(({ count, meanNs }) => (count / disks) * meanNs));
  const readsPerNs = sumOf(kinds.map(({ count, meanNs }) => count / meanNs));
  const slowestNs = largest(kinds.map((kind) => kind.slowestNs));
  const marginNs = largest(ioTimes.map((times) => times.marginNs));
  const { lead: leadNs = Math.max(NS_PER_S, Math.ceil(LEAD_IN_READS * slowestNs) + marginNs), runBlocks } = parameters;

  const horizonNs = settings.duration;
  const blocksOf = (counts: readonly number[]): number =>
    Math.min(
      Math.max(0, horizonNs - leadNs) * sumOf(rates.map((rate, index) => rate * counts[index]!)),
      hasTest ? horizonNs * readsPerNs : Infinity,
    );
  const certainBlocks = blocksOf(groups.map(({ group }) => (group.viewers ? 0 : group.count)));
  if (runBlocks === undefined && certainBlocks > MAX_PLANNED_BLOCKS) throw tooManyBlocks(server, certainBlocks);

  return {
    server,
    parameters,
    isGreedy: settings.scheduler.policy === 'greed-edf',
    hasTest,
    disks,
    bufferBlocks:
      parameters.bufferBlocks ?? Math.max(1, sumOf(groups.map(({ segments }, index) => segments * viewers[index]!))),
    leadNs,
    horizonNs,
    ioTimes,
    unbounded: ioTimes.find((times) => times.unbounded)?.unbounded ?? null,
    marginNs,
    meanIoNs,
    slowestDiskIoNs: largest(kinds.map(({ meanNs }) => meanNs)),
    clientBlocksPerNs: sumOf(demand) / sumOf(weights) || 0,
    expectedBlocks: Math.ceil(Math.min(MAX_PLANNED_BLOCKS, blocksOf(viewers))),
  };
}
