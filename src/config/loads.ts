import type { Arrivals, BackgroundInput, Peer } from '../../machines/index.ts';
import type { Refuse } from '../common/fields.ts';
import { grouped } from '../common/printable.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { randomStream, type Random } from '../kernel/random.ts';
import type { Largest } from '../model/admission/transfers.ts';
import { SECTOR_BYTES } from '../model/drives/drive.ts';
import type { Storage } from '../model/io/request.ts';
import { slotsIn, type Area, type Origin } from '../model/layout/area.ts';
import { poissonArrivals } from '../model/workloads/poisson.ts';
import { replayArrivals } from '../model/workloads/replay.ts';
import { sequentialArrivals } from '../model/workloads/sequential.ts';
import { peer, type Machines } from '../runtime/channel.ts';
import type { Scope } from '../script/action-checks.ts';
import { ownArrivals } from '../script/parts/own-workloads.ts';
import type { Settings } from './schema.ts';
import { refuser, resolveFile, type ScenarioSource } from './source.ts';
import { resolveTrace, type ResolvedTrace } from './trace-loads.ts';

/** One entry of `background`, checked against the server. It starts afresh for each run. */
export interface ResolvedLoad {
  readonly class: Load['class'];
  /** No request of the load lies outside it. */
  readonly area: Area;
  readonly largest: Largest;
  /** If the load is a block trace. */
  readonly replay?: ResolvedTrace;
  start(storage: Storage, client: Peer, random: Random): Arrivals;
}

type Load = Settings['background'][number];

function areaOf(load: Load, { drive, channels, disksPerChannel }: Scope, refuse: Refuse): Area {
  const disks = channels * disksPerChannel;
  if ('arrivals' in load) return { firstDisk: 0, disks, firstSector: 0, sectors: drive.sectors };
  const { disk, region } = load;
  if (disk !== undefined && disk >= disks)
    throw refuse(['disk'], `must be one of the server's disks, 0 to ${disks - 1}`);
  const firstSector = Math.round(region.from * drive.sectors);
  const sectors = Math.round(region.to * drive.sectors) - firstSector;
  if (sectors < 1) throw refuse(['region'], 'holds no sector: "from" must be below "to"');
  return { firstDisk: disk ?? 0, disks: disk === undefined ? disks : 1, firstSector, sectors };
}

async function resolveLoad(
  source: ScenarioSource,
  settings: Settings,
  scope: Scope,
  index: number,
): Promise<ResolvedLoad> {
  const load = settings.background[index]!;
  const refuse = refuser(source, 'background', index);
  const area = areaOf(load, scope, refuse);
  const planned = (largest: Largest, start: (origin: Origin) => Arrivals): ResolvedLoad => ({
    class: load.class,
    area,
    largest,
    start: (storage, client, random) =>
      start({ storage, client, random, area, isBackground: load.class === 'background' }),
  });
  if ('arrivals' in load) {
    return planned({ readBytes: Infinity, writeBytes: Infinity }, (origin) =>
      ownArrivals(load.arrivals, settings.parts!.arrivals![load.arrivals]!, origin, refuser(source)),
    );
  }
  if ('trace' in load) {
    const path = resolveFile(source, ['background', index, 'trace'], load.trace);
    const replay = await resolveTrace(source.files, path, load, area, scope.drive, refuse);
    return { ...planned(replay.largest, (origin) => replayArrivals(replay, origin)), replay };
  }
  if (slotsIn(area, load.size) < 1) {
    const place = area.sectors < scope.drive.sectors ? 'in the region of' : 'on';
    throw refuse(['size'], `must fit ${place} one disk, which holds ${grouped(area.sectors * SECTOR_BYTES)} bytes`);
  }
  const largest = { readBytes: load.writes < 1 ? load.size : 0, writeBytes: load.writes > 0 ? load.size : 0 };
  return planned(largest, (origin) =>
    'sequential' in load ? sequentialArrivals(load, origin) : poissonArrivals(load, origin),
  );
}

export async function resolveLoads(source: ScenarioSource, settings: Settings, scope: Scope): Promise<ResolvedLoad[]> {
  const loads: ResolvedLoad[] = [];
  for (const index of settings.background.keys()) loads.push(await resolveLoad(source, settings, scope, index));
  return loads;
}

/** One actor for each load, named `background:INDEX`. */
export function spawnBackground(
  kernel: Kernel,
  machines: Machines,
  loads: readonly ResolvedLoad[],
  storage: Storage,
  seed: number,
): void {
  for (const [index, load] of loads.entries()) {
    const address = kernel.address(`background:${index}`);
    const arrivals = load.start(storage, peer(address), randomStream(seed, address.id));
    kernel.spawn(address, machines.backgroundClient, { arrivals } satisfies BackgroundInput);
  }
}
