import type {
  Mechanics,
  PrefetcherInput,
  RtOptClientInput,
  RtOptPlannerInput,
  RtOptSchedulerInput,
} from '../../../machines/index.ts';
import type { Address } from '../../kernel/actor.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { peer, type Machines } from '../../scenario/channel.ts';
import type { RunningSystem, System } from '../system.ts';
import { IncrementalAdmission } from './admission.ts';
import { BlockPlan } from './block-plan.ts';
import { FETCHED } from './block-records.ts';
import { DiskQueue } from './disk-queue.ts';
import { watchFigures } from './figures.ts';
import { offerStreams } from './offer.ts';
import { bufferDeadlines, GreedyOrder, LazyOrder } from './orders.ts';
import { seatViewers, settingOf, type Setting } from './setting.ts';

export type { RtOptResult } from './figures.ts';

/** An inline drive that takes the time which was drawn for the plan. */
function foretold(queue: DiskQueue, { retryNs }: Mechanics): Mechanics {
  const mechanics = {
    seekNs: 0,
    rotationNs: 0,
    mediaNs: 0,
    retryNs,
    begin: () => void (mechanics.mediaNs = queue.drawnNs),
  };
  return mechanics;
}

function start(setting: Setting, kernel: Kernel, machines: Machines): RunningSystem {
  const { plan, isGreedy, hasTest, bufferBlocks, ioTimes } = setting;
  // Only a run is refused: `spindle admit` can say what GREED-EDF does with the streams that are there at time 0.
  if (isGreedy && hasTest)
    throw plan.refuse(
      ['admission'],
      'GREED-EDF can drop blocks that the test admits. Use policy: rt-opt, or admission: none',
    );
  const [planner, prefetcher] = [kernel.address('planner'), kernel.address('prefetcher')];
  const blocks = new BlockPlan(setting);
  const queues = Array.from({ length: setting.disks }, (_, disk) => new DiskQueue(disk, blocks, setting, kernel));
  return {
    scheduler: (disk, wiring) => ({
      machine: machines.rtOptScheduler,
      input: {
        ...wiring,
        ioQueue: queues[disk]!,
        prefetcher: isGreedy ? peer(prefetcher) : null,
      } satisfies RtOptSchedulerInput,
    }),
    mechanics: (disk, own) => (ioTimes.areDrawn ? foretold(queues[disk]!, own) : own),
    spawnStreams(storage) {
      kernel.spawn(planner, machines.rtOptPlanner, {
        blocks: new IncrementalAdmission(blocks, setting, kernel),
        prefetcher: peer(prefetcher),
        hasTest,
      } satisfies RtOptPlannerInput);
      kernel.spawn(prefetcher, isGreedy ? machines.greedEdfPrefetcher : machines.rtOptPrefetcher, {
        bufferBlocks,
        deadlines: bufferDeadlines(kernel),
        order: new (isGreedy ? GreedyOrder : LazyOrder)(blocks, queues, storage),
      } satisfies PrefetcherInput);
      const groups = seatViewers(
        setting,
        kernel,
        (name) => peer(kernel.address(name)),
        (id) => blocks.status(id) === FETCHED,
      );
      return groups.map(({ crowd, viewers }) => ({
        audience: crowd,
        viewers: viewers.map((viewer) => {
          const address = viewer.client as unknown as Address;
          const input: RtOptClientInput = { viewer, planner: peer(planner) };
          return { address, state: kernel.spawn(address, machines.rtOptClient, input) };
        }),
      }));
    },
    result: watchFigures(kernel, setting),
  };
}

/** RT-OPT and GREED-EDF (Ertuğ, Kallahalla and Varman). */
export const rtOpt: System = (plan) => {
  const setting = settingOf(plan);
  return {
    admit: () => offerStreams(setting),
    start: (kernel, machines) => start(setting, kernel, machines),
  };
};
