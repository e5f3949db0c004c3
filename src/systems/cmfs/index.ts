// The Continuous Media File System of Anderson, Osawa and Govindan 1991: one for each disk of the server.
import type { CmfsSchedulerInput, CmfsSessionInput, ServiceClass } from '../../../machines/index.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { randomStream } from '../../kernel/random.ts';
import { streamName } from '../../model/server/stream-placement.ts';
import { peer, type Machines } from '../../runtime/channel.ts';
import type { RunningSystem, System } from '../system.ts';
import { admit } from './admit.ts';
import { MovieClient, type SessionGroup } from './client.ts';
import { configOf, type Config } from './config.ts';
import { DiskFigures, Figures } from './figures.ts';
import { DiskFileSystem } from './file-system.ts';
import { directoryOf, type Directory } from './files.ts';
import { ClassQueues } from './queues.ts';
import { resultOf, type Disk } from './result.ts';

export type { CmfsResult } from './result.ts';

/** Of the series of slack: for one disk, and for all together. */
const MAX_POINTS_ON_DISK = 500;
const MAX_POINTS = 4000;

function start(
  plan: ResolvedScenario,
  config: Config,
  directory: Directory,
  kernel: Kernel,
  machines: Machines,
): RunningSystem {
  const { duration, warmup, seed } = plan.settings;
  const figures = new Figures(kernel, warmup);
  kernel.listen('starved', () => figures.count('starvations'));
  kernel.listen('operationRetried', () => figures.count('retries'));
  kernel.listen('gateShut', (notice) => figures.gateShut((notice as { serviceClass?: ServiceClass }).serviceClass!));

  const intervalNs = duration / Math.min(MAX_POINTS_ON_DISK, Math.floor(MAX_POINTS / config.disks));
  const setting = { plan, bounds: config.bounds, figures };
  const disks = Array.from({ length: config.disks }, (_, diskIndex): Disk => {
    const ofDisk = new DiskFigures(figures, intervalNs);
    const fileSystem = new DiskFileSystem(config, diskIndex, ofDisk, kernel);
    return { fileSystem, queues: new ClassQueues(setting), figures: ofDisk };
  });
  const fileSystems = disks.map(({ fileSystem }) => fileSystem);

  return {
    scheduler(diskIndex, { disk, adapter }) {
      const { fileSystem, queues } = disks[diskIndex]!;
      const input: CmfsSchedulerInput = { disk, adapter, fileSystem, ioQueue: queues };
      return { machine: machines.cmfsScheduler, input };
    },
    spawnStreams(storage) {
      for (const fileSystem of fileSystems) fileSystem.connect(storage);
      return plan.groups.map((resolvedGroup, index) => {
        const viewerGroup: SessionGroup = {
          plan: resolvedGroup,
          demand: config.demands[index]!,
          fileSystems,
          fileOf: (movie, stream) => directory(index, movie, stream),
          isOpen: true,
        };
        const viewers = Array.from({ length: plan.viewers[index]! }, (_, stream) => {
          const address = kernel.address(streamName(index, stream));
          const client = new MovieClient(viewerGroup, peer(address), randomStream(seed, address.id), stream);
          return { address, state: kernel.spawn(address, machines.cmfsSession, { client } satisfies CmfsSessionInput) };
        });
        return { viewerGroup, viewers };
      });
    },
    result: () => resultOf(config, figures, disks),
  };
}

export const cmfs: System = (plan) => {
  const config = configOf(plan);
  const directory = directoryOf(plan);
  return {
    admit: () => admit(plan, config, directory),
    start: (kernel, machines) => start(plan, config, directory, kernel, machines),
  };
};
