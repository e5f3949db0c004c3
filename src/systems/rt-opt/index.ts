import {
  greedEdfPrefetcher,
  rtOptClient,
  rtOptPlanner,
  rtOptPrefetcher,
  rtOptScheduler,
  type Mechanics,
} from '../../../machines/index.ts';
import { PLANNER } from '../../../machines/rt-opt/planner.ts';
import { PREFETCHER } from '../../../machines/rt-opt/prefetchers.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { addressOf, peer, spawnAs } from '../../model/actors/actors.ts';
import { streamAddress, type StreamActors } from '../../model/actors/streams.ts';
import type { Storage } from '../../model/io/storage.ts';
import { portFor } from '../port-for-chart.ts';
import { defineSystem, type PreparedSystem, type RunningSystem } from '../system.ts';
import { RT_OPT_TESTS } from './admission/index.ts';
import { FETCHED } from './block-records.ts';
import { BlockSchedule } from './block-schedule.ts';
import { configOf, createViewers, type Config } from './config.ts';
import { DiskQueue, type PlannedOperation } from './disk-queue.ts';
import { watchFigures, type RtOptResult } from './figures.ts';
import { IncrementalAdmission } from './incremental-admission.ts';
import type { IoTimes } from './io-times.ts';
import { policies } from './keys.ts';
import { offerStreams } from './offer.ts';
import { bufferDeadlines, GreedyOrder, LazyOrder } from './orders.ts';
import { runBlocksEndNs } from './run-end.ts';
import { RT_OPT_VIEWS } from './views.ts';

const charts = { rtOptPlanner, rtOptPrefetcher, greedEdfPrefetcher, rtOptScheduler, rtOptClient };

/** An inline drive that takes the time which was drawn for the schedule. */
function presampled(ioTimes: IoTimes, { retryNs }: Mechanics): Mechanics {
  const mechanics = {
    seekNs: 0,
    rotationNs: 0,
    mediaNs: 0,
    retryNs,
    begin({ plannedNs, bytes, isWrite }: PlannedOperation): void {
      mechanics.mediaNs = ioTimes.drawnNs(plannedNs, bytes, isWrite);
    },
  };
  return mechanics;
}

function start(config: Config, kernel: Kernel, own: typeof charts): RunningSystem<RtOptResult> {
  const { server, isGreedy, hasTest, bufferBlocks, ioTimes } = config;
  // Only a run is refused: `spindle admit` can say what GREED-EDF does with the streams that are there at time 0.
  if (isGreedy && hasTest)
    throw server.refuse(
      ['admission'],
      'GREED-EDF can drop blocks that the test admits. Use policy: rt-opt, or admission: none',
    );
  const planner = addressOf(kernel, { role: PLANNER });
  const prefetcher = addressOf(kernel, { role: PREFETCHER });
  const blocks = new BlockSchedule(config);
  const queues = server.disks.map(({ index }) => new DiskQueue(index, blocks, config, kernel));

  function spawnStreams(storage: Storage): StreamActors[] {
    spawnAs(kernel, planner, own.rtOptPlanner, {
      blocks: new IncrementalAdmission(blocks, config, kernel),
      prefetcher: peer(prefetcher),
      hasTest,
    });
    const chart = isGreedy ? own.greedEdfPrefetcher : own.rtOptPrefetcher;
    const order = new (isGreedy ? GreedyOrder : LazyOrder)(blocks, queues, storage);
    spawnAs(kernel, prefetcher, chart, {
      bufferBlocks,
      deadlines: bufferDeadlines(kernel),
      order: portFor(
        chart,
        order,
        (member) => member === 'hasCandidate' && order instanceof LazyOrder && order.advance(),
      ),
    });
    const addresses = server.viewers.map((length, group) =>
      Array.from({ length }, (_, stream) => streamAddress(kernel, group, stream)),
    );
    const groups = createViewers(
      config,
      kernel,
      (group, stream) => peer(addresses[group]![stream]!),
      (id) => blocks.status(id) === FETCHED,
    );
    return groups.map(({ clientGroup, viewers }, group) => ({
      viewerGroup: clientGroup,
      viewers: viewers.map((viewer, stream) => {
        const address = addresses[group]![stream]!;
        return { address, state: spawnAs(kernel, address, own.rtOptClient, { viewer, planner: peer(planner) }) };
      }),
    }));
  }

  return {
    spawnScheduler: (address, wiring, { index }) =>
      spawnAs(kernel, address, own.rtOptScheduler, {
        ...wiring,
        ioQueue: portFor(own.rtOptScheduler, queues[index]!, (member) => queues[index]!.prepareFor(member)),
        prefetcher: isGreedy ? peer(prefetcher) : null,
      }),
    mechanics: ({ index }, mechanics) =>
      ioTimes[index]!.areDrawn ? presampled(ioTimes[index]!, mechanics) : mechanics,
    spawnStreams,
    result: watchFigures(kernel, config),
  };
}

/** RT-OPT and GREED-EDF (Ertuğ, Kallahalla and Varman). */
export const rtOpt = defineSystem({
  title: 'RT-OPT',
  policies,
  streamKeys: {},
  charts,
  tests: ['rt-opt'],
  fileTests: RT_OPT_TESTS,
  notices: ['bufferTaken', 'bufferFreed', 'blockPlayed'],
  views: RT_OPT_VIEWS,
  soak: {
    promisingPolicies: ['rt-opt'],
    untestedPolicies: ['greed-edf'],
    playsOnly: true,
    schedulerKeys: (pick) => ({ bufferBlocks: pick(3, 12, 100), lead: pick('200 ms', '1 s') }),
  },
  prepare(server): PreparedSystem<typeof charts, RtOptResult> {
    const config = configOf(server);
    return { admit: () => offerStreams(config), start: (kernel, own) => start(config, kernel, own) };
  },
  endNs: runBlocksEndNs,
  withMoreBuffer: ({ bufferBlocks }, factor) => ({ 'scheduler.bufferBlocks': factor * bufferBlocks }),
});
