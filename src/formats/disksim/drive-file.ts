import { InputError } from '../../common/errors.ts';
import { quoted } from '../../common/printable.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { BufferModel } from '../../model/drives/buffer-model.ts';
import type { Motion } from '../../model/drives/figures.ts';
import type { Format } from '../../model/drives/spared-layout.ts';
import { fileError } from '../file-error.ts';
import type { FileReader } from '../file-reader.ts';
import { readOpening } from '../text.ts';
import { readController, UNMODELLED, type PathTimes } from './controller.ts';
import { DriveFiles, MAX_DRIVE_BYTES } from './includes.ts';
import { readLayout, type ReadLayout } from './layout.ts';
import { MILLISECONDS, Parameters, wholeFrom, type Unmodelled } from './parameters.ts';
import { readSeeks, SEEK_TYPES, type SeekType } from './seek.ts';
import { errorAt, FIRST_STATEMENT, withoutComments, type Block, type Instance } from './syntax.ts';

/** A drive as DiskSim 4.0's parameter files describe it. */
export interface DriveFile extends ReadLayout {
  readonly name: string;
  /** The file and all that it includes. */
  readonly files: readonly string[];
  readonly rpm: number;
  readonly seekType: SeekType;
  readonly motion: Motion;
  readonly buffer: BufferModel;
  readonly queueLength: number;
  readonly unmodelled: readonly Unmodelled[];
}

const hasDriveFileName = (path: string): boolean => /\.(?:diskspecs|parv)(?:\.gz)?$/i.test(path);

const OPENING_LENGTH = 16_384;

/** By its name or by how it begins. A file that cannot be read is left to the other readers to explain. */
export async function isDriveFile(files: FileReader, path: string): Promise<boolean> {
  if (hasDriveFileName(path)) return true;
  try {
    const opening = await readOpening(files, path, MAX_DRIVE_BYTES, OPENING_LENGTH);
    return FIRST_STATEMENT.test(withoutComments(opening)) && opening.includes('{');
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The blocks of one type that the file puts to use, or all of them if it instantiates none. */
function inUse(statements: readonly (Block | Instance)[], type: string): Block[] {
  const used = new Set(statements.map((statement) => statement.kind === 'instance' && statement.of.toLowerCase()));
  const blocks = statements.filter(
    (statement): statement is Block => statement.kind === 'block' && statement.type === type,
  );
  const instantiated = blocks.filter(({ name = '' }) => used.has(name.toLowerCase()));
  return instantiated.length > 0 ? instantiated : blocks;
}

function theDisk(path: string, statements: readonly (Block | Instance)[]): Block {
  const [disk, other] = inUse(statements, 'disksim_disk');
  if (other) throw errorAt(other, `${quoted(other.name ?? '')} is a second drive. Name a file that has only one.`);
  if (disk) return disk;
  const isModel = inUse(statements, 'dm_disk').length > 0;
  const remedy = isModel
    ? "This is a drive's mechanical model: name the .diskspecs that includes it"
    : "Name a drive's .diskspecs or .parv";
  throw fileError(path, `the file has no disksim_disk block. ${remedy}.`);
}

function pathTimes(statements: readonly (Block | Instance)[]): PathTimes {
  const slowest = (type: string, key: string): number =>
    inUse(statements, type).reduce((most, block) => Math.max(most, new Parameters(block, type, []).ns(key)), 0);
  const controllerNs = slowest('disksim_ctlr', 'Bulk sector transfer time');
  return {
    readNs: Math.max(controllerNs, slowest('disksim_bus', 'Read block transfer time')),
    writeNs: Math.max(controllerNs, slowest('disksim_bus', 'Write block transfer time')),
  };
}

/** A `.parv` describes a whole system, of which the scenario has its own. */
function otherBlocks(statements: readonly (Block | Instance)[]): Unmodelled[] {
  const types = new Set(statements.flatMap((statement) => (statement.kind === 'block' ? [statement.type] : [])));
  types.delete('disksim_disk');
  return [...types].map((type) => ({
    parameter: type,
    value: '{ … }',
    instead: /^disksim_(?:bus|ctlr)$/.test(type) ? 'only its time for a block is used' : 'is no part of a drive',
  }));
}

function checkAccessType(mechanics: Parameters): void {
  const key = 'Access time type';
  const type = mechanics.choice(
    key,
    ['trackSwitchPlusRotation', 'averageRotation', 'constant'],
    'trackSwitchPlusRotation',
  );
  if (type === 'averageRotation') mechanics.note(key, "the wait follows from the platter's angle");
  if (type !== 'constant') return;
  throw errorAt(
    mechanics.placeOf(key),
    'a constant access time needs no drive file. Write disks.model: { kind: fixed, service: TIME }.',
  );
}

/**
 * A maker skews the tracks by just the time that a change of head needs. A stated time that explains less than half of
 * the skew is taken to be wrong, and gives way to the skew's, or to a seek of one cylinder if that is shorter.
 */
function believableHeadSwitchNs({ turnNs, seekNs, headSwitchNs, writeSettleNs }: Motion, { zones }: Format): number {
  const turns = zones.reduce((least, zone) => Math.min(least, (zone.trackSkew / zone.sectorsPerTrack) % 1), 1);
  const skewNs = Math.floor(turns * turnNs) - Math.max(0, writeSettleNs);
  return 2 * headSwitchNs < skewNs ? Math.max(headSwitchNs, Math.min(skewNs, seekNs[1] ?? 0)) : headSwitchNs;
}

/** Some measured drives settle sooner for a write than for a read. */
const SETTLING_MS = { min: -MILLISECONDS.max, max: MILLISECONDS.max };

const SEEK_KEYS = [
  'Single cylinder seek time',
  'Average seek time',
  'Full strobe seek time',
  'Constant seek time',
  'Full seek curve',
  'First ten seek times',
  'HPL seek equation values',
];

/** `path` is a `.diskspecs` or a `.parv`. */
export async function readDriveFile(files: FileReader, path: string, hasCacheOn = true): Promise<DriveFile> {
  const driveFiles = new DriveFiles(files);
  const statements = await driveFiles.statements(path);
  const unmodelled: Unmodelled[] = [];
  const disk = new Parameters(theDisk(path, statements), 'disksim_disk', unmodelled);
  const model = disk.child(disk.value('Model'), 'dm_disk');
  // No change to a parameter helps a drive whose layout is not modelled, so that is said first.
  model.child(model.value('Layout Model'), 'dm_layout_g1');
  const buffer = readController(disk, pathTimes(statements), hasCacheOn);
  const queueLength = disk.number('Max queue length', wholeFrom(0, 1024), 1) || 1;
  const zeroLatency = { reads: disk.flag('Immediate buffer read'), writes: disk.flag('Immediate buffer write') };
  disk.finish(UNMODELLED);

  const { format, layout } = readLayout(model);
  const mechanics = model.child(model.value('Mechanical Model'), 'dm_mech_g1');
  model.finish();
  checkAccessType(mechanics);
  const rpm = mechanics.number('Rotation speed (in rpms)', { min: 60, max: 100_000 });
  const seekType = mechanics.choice('Seek type', SEEK_TYPES);
  const stated = {
    turnNs: Math.round((60 * NS_PER_S) / rpm),
    heads: format.heads,
    seekNs: await readSeeks(seekType, mechanics, format.cylinders, driveFiles),
    headSwitchNs: mechanics.ns('Head switch time'),
    writeSettleNs: Math.round(NS_PER_MS * mechanics.number('Add. write settling delay', SETTLING_MS, 0)),
    zeroLatency,
  };
  const motion = { ...stated, headSwitchNs: believableHeadSwitchNs(stated, format) };
  if (motion.headSwitchNs !== stated.headSwitchNs) {
    const ms = (motion.headSwitchNs / NS_PER_MS).toFixed(3);
    mechanics.note('Head switch time', `${ms} ms, because the track skew allows over twice the stated time`);
  }
  mechanics.finish({
    ...Object.fromEntries(SEEK_KEYS.map((key) => [key, `is no part of a seek curve of type ${seekType}`])),
    'Constant access time': 'is no part of this access time type',
    'Percent error in rpms': 'every disk turns at the stated speed',
  });
  return {
    name: disk.block.name ?? 'unnamed',
    files: driveFiles.paths,
    format,
    layout,
    rpm,
    seekType,
    motion,
    buffer,
    queueLength,
    unmodelled: [...unmodelled, ...otherBlocks(statements)],
  };
}
