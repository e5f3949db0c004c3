import { InputError } from '../common/errors.ts';
import { suggest, type Refuse } from '../common/fields.ts';
import { grouped, quoted } from '../common/printable.ts';
import { MAX_RUN_NS } from '../common/units.ts';
import { spoolBlockTrace, type SpooledTrace } from '../formats/block/spooled-trace.ts';
import { inOrder, type Device } from '../formats/block/totals.ts';
import { fileError } from '../formats/file-error.ts';
import type { FileReader } from '../formats/file-reader.ts';
import { leastOf, type Disk } from '../model/drives/disk.ts';
import { SECTOR_BYTES } from '../model/drives/drive.ts';
import { sectorsOn, type Area } from '../model/layout/area.ts';
import type { Layout } from '../model/layout/layout.ts';
import type { Largest } from '../model/server/description.ts';
import { deviceLayout, type DeviceFile, type Replay } from '../model/workloads/trace-replay.ts';
import type { TraceLoad } from './background-schema.ts';

export interface ResolvedTrace extends Replay {
  readonly largest: Largest;
  /** When an open loop's last request arrives; a guess at it for a closed loop. */
  readonly lengthNs: number;
  readonly warnings: readonly string[];
}

type Place = Omit<DeviceFile, 'scale'>;

/** The most sectors that one operation may have on a disk: the load's `split`, or else a buffer segment. */
const maxSectorsOf = ({ split }: TraceLoad, { drive }: Disk): number =>
  Math.max(1, Math.floor((split ?? drive.segmentBytes ?? Infinity) / SECTOR_BYTES));

function layoutOver(load: TraceLoad, area: Area, unitSectors: number): Layout<DeviceFile> {
  const limits = new Map(area.disks.map((disk) => [disk.index, maxSectorsOf(load, disk)]));
  return deviceLayout(area, unitSectors, (diskIndex) => limits.get(diskIndex)!);
}

/** The device has all that the area has of the disk at this position in it. */
function wholeDisk(load: TraceLoad, area: Area, position: number): Place {
  const disk = area.disks[position]!;
  const sectors = sectorsOn(area, disk);
  return { layout: layoutOver(load, { ...area, disks: [disk] }, sectors), layoutKey: 0, firstRow: 0, sectors };
}

/** Each disk gives a device as much as the smallest can. */
function stripedPlaces(load: TraceLoad, devices: readonly Device[], area: Area, refuse: Refuse): Place[] {
  const unitSectors = load.stripe / SECTOR_BYTES;
  const rows = Math.floor(leastOf(area.disks, (disk) => sectorsOn(area, disk)) / devices.length / unitSectors);
  if (rows === 0)
    throw refuse(
      ['stripe'],
      `the region has no room for a stripe of each of the trace's ${grouped(devices.length)} devices. Lower it, or widen the region`,
    );
  const layout = layoutOver(load, area, unitSectors);
  const sectors = rows * unitSectors * area.disks.length;
  return devices.map((_, rank) => ({ layout, layoutKey: 0, firstRow: rank * rows, sectors }));
}

function listedPlaces(
  load: TraceLoad,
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
    if (disk !== 'skip' && disk >= area.disks.length)
      throw refuse(['devices', name], `must be one of the server's disks, 0 to ${area.disks.length - 1}`);
    disks.set(name.toLowerCase(), disk);
  }
  return devices.map(({ name }) => {
    const disk = disks.get(name) ?? disks.get('*');
    if (disk === undefined)
      throw refuse(
        ['devices'],
        `the trace's device ${quoted(name)} is not listed. Give it a disk or "skip", or add "*" for all the others`,
      );
    return disk === 'skip' ? undefined : wholeDisk(load, area, disk);
  });
}

function deviceFilesOf(load: TraceLoad, trace: SpooledTrace, area: Area, refuse: Refuse): (DeviceFile | undefined)[] {
  const devices = inOrder(trace.totals.devices);
  const keepsNumbers = devices.every(({ name }) => /^\d+$/.test(name) && Number(name) < area.disks.length);
  let places: (Place | undefined)[];
  if (load.devices === 'striped') places = stripedPlaces(load, devices, area, refuse);
  else if (load.devices === 'in-turn')
    places = devices.map(({ name }, rank) =>
      wholeDisk(load, area, keepsNumbers ? Number(name) : rank % area.disks.length),
    );
  else places = listedPlaces(load, load.devices, devices, area, refuse);

  const deviceFiles: (DeviceFile | undefined)[] = devices.map(() => undefined);
  devices.forEach(({ index, endBytes }, rank) => {
    const place = places[rank];
    deviceFiles[index] = place && {
      ...place,
      scale: load.addresses === 'scale' ? (place.sectors * SECTOR_BYTES) / endBytes : undefined,
    };
  });
  return deviceFiles;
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
  trace: SpooledTrace,
  { devices: deviceFiles, requests }: Replay,
): { timeNs: number; line: number } {
  const { totals } = trace;
  const fits = (device: number, endBytes: number): boolean =>
    load.addresses !== 'exact' || endBytes <= (deviceFiles[device]?.sectors ?? Infinity) * SECTOR_BYTES;
  if (requests === totals.requests && totals.devices.every(({ index, endBytes }) => fits(index, endBytes)))
    return { timeNs: totals.latestNs, line: totals.latestLine };

  const cursor = trace.spool.cursor();
  for (let left = requests; left > 0 && cursor.next();) {
    const file = deviceFiles[cursor.device];
    if (file === undefined) continue;
    left--;
    const endBytes = cursor.offsetBytes + Math.max(1, cursor.bytes);
    if (fits(cursor.device, endBytes)) continue;
    throw fileError(
      path,
      `the request ends at byte ${grouped(endBytes)}, past the end of the ${grouped(file.sectors * SECTOR_BYTES)} bytes that its device ` +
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
  refuse: Refuse,
): Promise<ResolvedTrace> {
  checkKeys(load, refuse);
  const { format, timeUnit, addressUnit, sizeUnit, columns, operations, action, wait, timeScale, outstanding, think } =
    load;
  const trace = await atKey(refuse, () =>
    spoolBlockTrace(files, path, { format, timeUnit, addressUnit, sizeUnit, columns, operations, action, wait }),
  );
  const { totals } = trace;
  const deviceFiles = deviceFilesOf(load, trace, area, refuse);
  const used = totals.devices.filter(({ index }) => deviceFiles[index]);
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
  const replay = {
    cursor: () => trace.spool.cursor(),
    earliestNs: totals.earliestNs,
    devices: deviceFiles,
    requests,
    timeScale,
    closedLoop,
  };
  const last = await atKey(refuse, () => survey(path, load, trace, replay));
  const gap = closedLoop?.think ?? 'trace';
  const gapsNs = gap === 'trace' ? Math.round((last.timeNs - totals.earliestNs) * timeScale) : gap * requests;
  if (gap === 'trace' && gapsNs > MAX_RUN_NS) {
    const problem =
      `the request comes more than the limit of 104 days after the one on line ${totals.earliestLine}. ` +
      'Check both times, or set "timeUnit", "timeScale" or "count".';
    throw refuse(['trace'], fileError(path, problem, last.line).message);
  }
  const maxSectors = area.disks.reduce((most, disk) => Math.max(most, maxSectorsOf(load, disk)), 0);
  const maxBytesOf = ({ index }: Device): number =>
    Math.min(maxSectors, deviceFiles[index]!.layout.unitSectors) * SECTOR_BYTES;
  const largest = (key: 'largestReadBytes' | 'largestWriteBytes'): number =>
    used.reduce((most, device) => Math.max(most, Math.min(device[key], maxBytesOf(device))), 0);
  const { drive } = area.disks[0]!;
  const usualNs = drive.estimateNs(Math.floor(drive.cylinders / 3), { sector: 0, cylinder: 0, bytes: SECTOR_BYTES });
  return {
    ...replay,
    largest: { readBytes: largest('largestReadBytes'), writeBytes: largest('largestWriteBytes') },
    lengthNs: gapsNs + (isClosed ? Math.round(usualNs * requests) : 0),
    warnings: trace.warnings,
  };
}
