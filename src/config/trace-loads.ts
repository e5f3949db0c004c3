import { InputError } from '../common/errors.ts';
import { suggest, type Refuse } from '../common/fields.ts';
import { grouped, quoted } from '../common/printable.ts';
import { spoolBlockTrace, type SpooledTrace } from '../formats/block/spooled-trace.ts';
import { inOrder, type Device } from '../formats/block/totals.ts';
import { fileError } from '../formats/file-error.ts';
import type { FileReader } from '../formats/file-reader.ts';
import type { Largest } from '../model/admission/transfers.ts';
import { SECTOR_BYTES, type Drive } from '../model/drives/drive.ts';
import type { Area } from '../model/layout/area.ts';
import type { DeviceMap, Replay } from '../model/workloads/replay.ts';
import type { TraceLoad } from './background-schema.ts';
import { MAX_RUN_NS } from './run-length.ts';

export interface ResolvedTrace extends Replay {
  readonly largest: Largest;
  /** When an open loop's last request arrives; a guess at it for a closed loop. */
  readonly lengthNs: number;
}

type Place = Omit<DeviceMap, 'scale'>;

const wholeDisk = (disk: number, { sectors }: Area): Place => ({
  firstDisk: disk,
  disks: 1,
  firstSector: 0,
  stripeSectors: sectors,
  sectors,
});

function stripedPlaces(load: TraceLoad, devices: readonly Device[], area: Area, refuse: Refuse): Place[] {
  const stripeSectors = load.stripe / SECTOR_BYTES;
  const share = Math.floor(area.sectors / devices.length / stripeSectors) * stripeSectors;
  if (share === 0)
    throw refuse(
      ['stripe'],
      `the region has no room for a stripe of each of the trace's ${grouped(devices.length)} devices. Lower it, or widen the region`,
    );
  return devices.map((_, rank) => ({
    firstDisk: 0,
    disks: area.disks,
    firstSector: rank * share,
    stripeSectors,
    sectors: share * area.disks,
  }));
}

function listedPlaces(
  listed: Readonly<Record<string, number | 'skip'>>,
  devices: readonly Device[],
  area: Area,
  refuse: Refuse,
): (Place | undefined)[] {
  const names = new Set(devices.map(({ name }) => name));
  const disks = new Map<string, number | 'skip'>();
  for (const [name, disk] of Object.entries(listed)) {
    if (name !== '*' && !names.has(name.toLowerCase()))
      throw refuse(
        ['devices', name],
        `the trace has no such device. ${suggest(name, [...names].slice(0, 20).map(quoted))}`,
      );
    if (disk !== 'skip' && disk >= area.disks)
      throw refuse(['devices', name], `must be one of the server's disks, 0 to ${area.disks - 1}`);
    disks.set(name.toLowerCase(), disk);
  }
  return devices.map(({ name }) => {
    const disk = disks.get(name) ?? disks.get('*');
    if (disk === undefined)
      throw refuse(
        ['devices'],
        `the trace's device ${quoted(name)} is not listed. Give it a disk or "skip", or add "*" for all the others`,
      );
    return disk === 'skip' ? undefined : wholeDisk(disk, area);
  });
}

function deviceMapsOf(load: TraceLoad, trace: SpooledTrace, area: Area, refuse: Refuse): (DeviceMap | undefined)[] {
  const devices = inOrder(trace.totals.devices);
  const keepsNumbers = devices.every(({ name }) => /^\d+$/.test(name) && Number(name) < area.disks);
  let places: (Place | undefined)[];
  if (load.devices === 'striped') places = stripedPlaces(load, devices, area, refuse);
  else if (load.devices === 'in-turn')
    places = devices.map(({ name }, rank) => wholeDisk(keepsNumbers ? Number(name) : rank % area.disks, area));
  else places = listedPlaces(load.devices, devices, area, refuse);

  const deviceMaps: (DeviceMap | undefined)[] = devices.map(() => undefined);
  devices.forEach(({ index, endBytes }, rank) => {
    const place = places[rank];
    deviceMaps[index] = place && {
      ...place,
      scale: load.addresses === 'scale' ? (place.sectors * SECTOR_BYTES) / endBytes : undefined,
    };
  });
  return deviceMaps;
}

function checkKeys(load: TraceLoad, refuse: Refuse): void {
  if (load.disk !== undefined && typeof load.devices === 'object')
    throw refuse(['disk'], 'cannot stand beside a list of devices, which names the disks. Remove one');
  for (const key of ['stripe', 'split'] as const)
    if ((load[key] ?? 0) % SECTOR_BYTES !== 0)
      throw refuse([key], `must be a whole number of ${SECTOR_BYTES}-byte sectors, such as "64 KiB"`);
}

/** Goes through the requests that will be made, for the first one that does not fit and for the time of the last. */
function survey(
  path: string,
  load: TraceLoad,
  { trace, deviceMaps, requests }: Replay,
): { timeNs: number; line: number } {
  const { totals } = trace;
  const fits = (device: number, endBytes: number): boolean =>
    load.addresses !== 'exact' || endBytes <= (deviceMaps[device]?.sectors ?? Infinity) * SECTOR_BYTES;
  if (requests === totals.requests && totals.devices.every(({ index, endBytes }) => fits(index, endBytes)))
    return { timeNs: totals.latestNs, line: totals.latestLine };

  const cursor = trace.spool.cursor();
  for (let left = requests; left > 0 && cursor.next();) {
    const deviceMap = deviceMaps[cursor.device];
    if (deviceMap === undefined) continue;
    left--;
    const endBytes = cursor.offsetBytes + Math.max(1, cursor.bytes);
    if (fits(cursor.device, endBytes)) continue;
    throw fileError(
      path,
      `the request ends at byte ${grouped(endBytes)}, past the end of the ${grouped(deviceMap.sectors * SECTOR_BYTES)} bytes that its device ` +
        `${quoted(totals.devices[cursor.device]!.name)} has on the server. Add "addresses: wrap" or "addresses: scale" to the entry, or choose a larger drive.`,
      cursor.line,
    );
  }
  return requests === 0 ? { timeNs: totals.earliestNs, line: 0 } : cursor;
}

async function atKey<Result>(refuse: Refuse, work: () => Promise<Result> | Result): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? refuse(['trace'], error.message) : error;
  }
}

export async function resolveTrace(
  files: FileReader,
  path: string,
  load: TraceLoad,
  area: Area,
  drive: Drive,
  refuse: Refuse,
): Promise<ResolvedTrace> {
  checkKeys(load, refuse);
  const { format, timeUnit, addressUnit, sizeUnit, columns, action, timeScale, outstanding, think } = load;
  const trace = await atKey(refuse, () =>
    spoolBlockTrace(files, path, { format, timeUnit, addressUnit, sizeUnit, columns, action }),
  );
  const { totals } = trace;
  const deviceMaps = deviceMapsOf(load, trace, area, refuse);
  const used = totals.devices.filter(({ index }) => deviceMaps[index]);
  if (used.length === 0) throw refuse(['devices'], 'skips every device of the trace. Give at least one a disk');

  const isClosed =
    load.loop === undefined
      ? !trace.hasTimes || outstanding !== undefined || think !== undefined
      : load.loop === 'closed';
  const closedLoop = isClosed ? { outstanding: outstanding ?? 1, think: think ?? 0 } : undefined;
  const requests = Math.min(
    load.count ?? Infinity,
    used.reduce((sum, device) => sum + device.requests, 0),
  );
  const pieceSectors = Math.max(1, Math.floor((load.split ?? drive.segmentBytes ?? Infinity) / SECTOR_BYTES));
  const replay = { trace, deviceMaps, requests, pieceSectors, timeScale, closedLoop };

  const last = await atKey(refuse, () => survey(path, load, replay));
  const gap = closedLoop?.think ?? 'trace';
  const gapsNs = gap === 'trace' ? Math.round((last.timeNs - totals.earliestNs) * timeScale) : gap * requests;
  if (gap === 'trace' && gapsNs > MAX_RUN_NS) {
    const problem =
      `the request comes more than the limit of 104 days after the one on line ${totals.earliestLine}. ` +
      'Check both times, or set "timeUnit", "timeScale" or "count".';
    throw refuse(['trace'], fileError(path, problem, last.line).message);
  }
  const largest = (key: 'largestReadBytes' | 'largestWriteBytes'): number =>
    used.reduce(
      (most, device) =>
        Math.max(
          most,
          Math.min(device[key], Math.min(pieceSectors, deviceMaps[device.index]!.stripeSectors) * SECTOR_BYTES),
        ),
      0,
    );
  const usualNs = drive.estimateNs(Math.floor(drive.cylinders / 3), { sector: 0, cylinder: 0, bytes: SECTOR_BYTES });
  return {
    ...replay,
    largest: { readBytes: largest('largestReadBytes'), writeBytes: largest('largestWriteBytes') },
    lengthNs: gapsNs + (isClosed ? Math.round(usualNs * requests) : 0),
  };
}
