// The Continuous Media File System of Anderson, Osawa and Govindan 1991: one for each disk of the server.
import { cmfsScheduler, cmfsSession, type ServiceClass } from '../../../machines/index.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { randomStream } from '../../kernel/random.ts';
import { peer, spawnAs } from '../../model/actors/actors.ts';
import { streamAddress, type StreamActors } from '../../model/actors/streams.ts';
import type { Storage } from '../../model/io/storage.ts';
import { portFor } from '../port-for-chart.ts';
import { defineSystem, type PreparedSystem, type RunningSystem } from '../system.ts';
import { workahead } from './admission/workahead.ts';
import { admit } from './admit.ts';
import { MovieClient, type SessionDisk, type SessionGroup } from './client.ts';
import { configOf, type Config } from './config.ts';
import { DiskFigures, Figures } from './figures.ts';
import { DiskFileSystem } from './file-system.ts';
import { directoryOf, type Directory } from './files.ts';
import { policies, streamKeys, type Server } from './keys.ts';
import { ClassQueues } from './queues.ts';
import { Reservations } from './reservations.ts';
import { resultOf, type CmfsResult, type RunningDisk } from './result.ts';
import { CMFS_VIEWS } from './views.ts';

/** Of the series of slack: for one disk, and for all together. */
const MAX_POINTS_ON_DISK = 500;
const MAX_POINTS = 4000;

const charts = { cmfsScheduler, cmfsSession };

function start(
  server: Server,
  config: Config,
  directory: Directory,
  kernel: Kernel,
  own: typeof charts,
): RunningSystem<CmfsResult> {
  const { duration, warmup, seed } = server.settings;
  const figures = new Figures(kernel, warmup);
  kernel.listen('starved', () => figures.count('starvations'));
  kernel.listen('operationRetried', () => figures.count('retries'));
  kernel.listen('gateShut', (notice) => figures.gateShut((notice as { serviceClass?: ServiceClass }).serviceClass!));
  const intervalNs = duration / Math.min(MAX_POINTS_ON_DISK, Math.floor(MAX_POINTS / config.disks.length));
  const disks = config.disks.map(({ bounds }, diskIndex): RunningDisk => {
    const ofDisk = new DiskFigures(figures, intervalNs);
    const fileSystem = new DiskFileSystem(config, diskIndex, ofDisk, kernel);
    return { fileSystem, queues: new ClassQueues({ server, bounds, figures }), figures: ofDisk };
  });

  function spawnStreams(storage: Storage): StreamActors[] {
    const sessionDisks = storage.schedulers.map((scheduler, diskIndex): SessionDisk => ({
      scheduler,
      reservations: new Reservations(config, diskIndex),
      sessions: new Set(),
    }));
    const groups = server.groups.map((resolvedGroup, index) => {
      const viewerGroup: SessionGroup = {
        resolvedGroup,
        clock: kernel,
        disks: sessionDisks,
        demandOn: (diskIndex) => config.disks[diskIndex]!.demands[index]!,
        fileOf: (movie, stream) => directory(index, movie, stream),
        isOpen: true,
      };
      const viewers = Array.from({ length: server.viewers[index]! }, (_, stream) => {
        const address = streamAddress(kernel, index, stream);
        const client = new MovieClient(viewerGroup, peer(address), randomStream(seed, address.id), stream);
        return { address, state: spawnAs(kernel, address, own.cmfsSession, { client }) };
      });
      return { viewerGroup, viewers };
    });
    disks.forEach(({ fileSystem }, diskIndex) => fileSystem.connect(storage, sessionDisks[diskIndex]!.sessions));
    return groups;
  }

  return {
    spawnScheduler(address, { disk, adapter }, { index }) {
      const { fileSystem: ownPort, queues } = disks[index]!;
      const fileSystem = portFor(own.cmfsScheduler, ownPort, () => ownPort.update(undefined));
      return spawnAs(kernel, address, own.cmfsScheduler, { disk, adapter, fileSystem, ioQueue: queues });
    },
    spawnStreams,
    result: () => resultOf(config, figures, disks),
  };
}

export const cmfs = defineSystem({
  title: 'CMFS',
  policies,
  streamKeys,
  charts,
  tests: ['workahead'],
  fileTests: { workahead },
  placements: ['contiguous'],
  notices: ['gateShut', 'starved', 'operationRetried'],
  views: CMFS_VIEWS,
  soak: {
    promisingPolicies: Object.keys(policies),
    schedulerKeys: (pick) => ({ buffer: pick('2 MB', '8 MB'), atStart: pick('full', 'no-slack', 'empty') }),
  },
  prepare(server): PreparedSystem<typeof charts, CmfsResult> {
    const config = configOf(server);
    const directory = directoryOf(server);
    return {
      admit: () => admit(server, config, directory),
      start: (kernel, own) => start(server, config, directory, kernel, own),
    };
  },
});
