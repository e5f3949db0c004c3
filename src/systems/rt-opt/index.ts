import type {
  Mechanics,
  PrefetcherInput,
  RtOptClientInput,
  RtOptPlannerInput,
  RtOptSchedulerInput,
} from '../../../machines/index.ts';
import type { Address } from '../../kernel/actor.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { peer, type Machines } from '../../runtime/channel.ts';
import type { RunningSystem, System } from '../system.ts';
import { FETCHED } from './block-records.ts';
import { BlockSchedule } from './block-schedule.ts';
import { DiskQueue } from './disk-queue.ts';
import { watchFigures } from './figures.ts';
import { IncrementalAdmission } from './incremental-admission.ts';
import { offerStreams } from './offer.ts';
import { bufferDeadlines, GreedyOrder, LazyOrder } from './orders.ts';
import { configOf, createViewers, type Config } from './setting.ts';

export type { RtOptResult } from './figures.ts';

/** An inline drive that takes the time which was drawn for the plan. */
function presampled(queue: DiskQueue, { retryNs }: Mechanics): Mechanics {
  const mechanics = {
    seekNs: 0,
    rotationNs: 0,
    mediaNs: 0,
    retryNs,
    begin: () => void (mechanics.mediaNs = queue.drawnNs),
  };
  return mechanics;
}

function start(config: Config, kernel: Kernel, machines: Machines): RunningSystem {
  const { plan, isGreedy, hasTest, bufferBlocks, ioTimes } = config;
  // Only a run is refused: `spindle admit` can say what GREED-EDF does with the streams that are there at time 0.
  if (isGreedy && hasTest)
    throw plan.refuse(
      ['admission'],
      'GREED-EDF can drop blocks that the test admits. Use policy: rt-opt, or admission: none',
    );
  const [planner, prefetcher] = [kernel.address('planner'), kernel.address('prefetcher')];
  const blocks = new BlockSchedule(config);
  const queues = Array.from({ length: config.disks }, (_, disk) => new DiskQueue(disk, blocks, config, kernel));
  return {
    scheduler: (disk, wiring) => ({
      machine: machines.rtOptScheduler,
      input: {
        ...wiring,
        ioQueue: queues[disk]!,
        prefetcher: isGreedy ? peer(prefetcher) : null,
      } satisfies RtOptSchedulerInput,
    }),
    mechanics: (disk, own) => (ioTimes.areDrawn ? presampled(queues[disk]!, own) : own),
    spawnStreams(storage) {
      kernel.spawn(planner, machines.rtOptPlanner, {
        blocks: new IncrementalAdmission(blocks, config, kernel),
        prefetcher: peer(prefetcher),
        hasTest,
      } satisfies RtOptPlannerInput);
      kernel.spawn(prefetcher, isGreedy ? machines.greedEdfPrefetcher : machines.rtOptPrefetcher, {
        bufferBlocks,
        deadlines: bufferDeadlines(kernel),
        order: new (isGreedy ? GreedyOrder : LazyOrder)(blocks, queues, storage),
      } satisfies PrefetcherInput);
      const groups = createViewers(
        config,
        kernel,
        (name) => peer(kernel.address(name)),
        (id) => blocks.status(id) === FETCHED,
      );
      return groups.map(({ clientGroup, viewers }) => ({
        viewerGroup: clientGroup,
        viewers: viewers.map((viewer) => {
          const address = viewer.client as unknown as Address;
          const input: RtOptClientInput = { viewer, planner: peer(planner) };
          return { address, state: kernel.spawn(address, machines.rtOptClient, input) };
        }),
      }));
    },
    result: watchFigures(kernel, config),
  };
}

/** RT-OPT and GREED-EDF (Ertuğ, Kallahalla and Varman). */
export const rtOpt: System = (plan) => {
  const config = configOf(plan);
  return {
    admit: () => offerStreams(config),
    start: (kernel, machines) => start(config, kernel, machines),
  };
};
