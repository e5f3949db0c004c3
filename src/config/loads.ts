import type { Arrivals, Peer } from '../../machines/index.ts';
import type { Refuse } from '../common/fields.ts';
import { grouped } from '../common/printable.ts';
import type { Random } from '../kernel/random.ts';
import { largestOf } from '../model/admission/transfers.ts';
import { leastOf, whichDisk, type Disk } from '../model/drives/disk.ts';
import { SECTOR_BYTES, sectorsIn } from '../model/drives/drive.ts';
import type { Storage } from '../model/io/storage.ts';
import { sectorsOn, wholeDisks, type Area } from '../model/layout/area.ts';
import type { Largest } from '../model/server/description.ts';
import { randomArrivals, sequentialArrivals } from '../model/workloads/closed-loops.ts';
import type { LoadContext } from '../model/workloads/load.ts';
import { poissonArrivals } from '../model/workloads/poisson.ts';
import { replayArrivals } from '../model/workloads/trace-replay.ts';
import { ownArrivals } from '../script/parts/own-workloads.ts';
import type { Settings } from './schema.ts';
import { refuser, resolveFile, type ScenarioSource } from './source.ts';
import { resolveTrace, type ResolvedTrace } from './trace-loads.ts';

/** One entry of `background`, checked against the server. It starts afresh for each run. */
export interface ResolvedLoad {
  readonly largest: Largest;
  /** If the load is a block trace. */
  readonly replay?: ResolvedTrace;
  start(storage: Storage, client: Peer, random: Random): Arrivals;
}

type Load = Settings['background'][number];

function areaOf(load: Load, disks: readonly Disk[], volume: Disk | undefined, refuse: Refuse): Area {
  if ('arrivals' in load) return wholeDisks(disks);
  const { disk, region } = load;
  if (disk !== undefined && disk >= disks.length)
    throw refuse(['disk'], `must be one of the server's disks, 0 to ${disks.length - 1}`);
  const listsDisks = 'devices' in load && typeof load.devices === 'object';
  const unnamed = volume === undefined || listsDisks ? disks : [volume];
  const area = { disks: disk === undefined ? unnamed : [disks[disk]!], ...region };
  if (leastOf(area.disks, (each) => sectorsOn(area, each)) < 1)
    throw refuse(['region'], 'holds no sector: "from" must be below "to"');
  return area;
}

async function resolveLoad(
  source: ScenarioSource,
  settings: Settings,
  disks: readonly Disk[],
  volume: Disk | undefined,
  index: number,
): Promise<ResolvedLoad> {
  const load = settings.background[index]!;
  const refuse = refuser(source, 'background', index);
  const area = areaOf(load, disks, volume, refuse);
  const resolved = (largest: Largest, start: (context: LoadContext) => Arrivals): ResolvedLoad => ({
    largest,
    start: (storage, client, random) =>
      start({ storage, client, random, area, isBackground: load.class === 'background' }),
  });
  if ('arrivals' in load) {
    return resolved({ readBytes: Infinity, writeBytes: Infinity }, (context) =>
      ownArrivals(load.arrivals, settings.parts!.arrivals![load.arrivals]!, context, refuser(source)),
    );
  }
  if ('trace' in load) {
    const path = resolveFile(source, ['background', index, 'trace'], load.trace);
    const replay = await resolveTrace(source.files, path, load, area, refuse);
    return { ...resolved(replay.largest, (context) => replayArrivals(replay, context)), replay };
  }
  const tooSmall = area.disks.find((disk) => sectorsOn(area, disk) < sectorsIn(load.size));
  if (tooSmall) {
    const sectors = sectorsOn(area, tooSmall);
    const name = tooSmall === volume ? 'the array' : `one disk${whichDisk(tooSmall, disks)}`;
    const place = `${sectors < tooSmall.drive.sectors ? 'in the region of' : 'on'} ${name}`;
    throw refuse(['size'], `must fit ${place}, which holds ${grouped(sectors * SECTOR_BYTES)} bytes`);
  }
  return resolved(largestOf(load.size, load.writes), (context) =>
    'every' in load
      ? poissonArrivals(load, context)
      : ('random' in load ? randomArrivals : sequentialArrivals)(load, context),
  );
}

export async function resolveLoads(
  source: ScenarioSource,
  settings: Settings,
  disks: readonly Disk[],
  volume?: Disk,
): Promise<ResolvedLoad[]> {
  const loads: ResolvedLoad[] = [];
  for (const index of settings.background.keys()) loads.push(await resolveLoad(source, settings, disks, volume, index));
  return loads;
}
