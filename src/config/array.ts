import type { Member } from '../../machines/array/vocabulary.ts';
import type { Refuse } from '../common/fields.ts';
import { grouped } from '../common/printable.ts';
import { exactSize, storageText } from '../common/quantities.ts';
import { counted } from '../common/table.ts';
import { bandSectorsOf, volumeOver, type ArrayDescription } from '../model/array/description.ts';
import { Geometry, LEAST_MEMBERS, ROW_BYTES, type Level } from '../model/array/geometry.ts';
import { losesData } from '../model/array/plans.ts';
import { diskText, smallestOf, type Disk } from '../model/drives/disk.ts';
import { SECTOR_BYTES } from '../model/drives/drive.ts';
import { disksAt } from '../script/action-checks.ts';
import { MAX_MEMBERS } from './array-schema.ts';
import type { Settings } from './schema.ts';

type Keys = NonNullable<Settings['array']>;

const MAX_PIECES_IN_REQUEST = 16_384;

const BEARS: Readonly<Record<Level, string>> = {
  raid0: 'no failed member',
  raid1: 'the loss of all its members but one',
  raid10: 'the loss of only one of the two members that mirror a chunk',
  raid5: 'one failed member',
  raid6: 'two failed members',
};

function disksOf({ level, disks: listed, spares }: Keys, all: readonly Disk[], refuse: Refuse): readonly Disk[] {
  const seen = new Set<number>();
  for (const [position, index] of (listed ?? []).entries()) {
    if (index >= all.length)
      throw refuse(['disks', position], `must be one of the server's disks, 0 to ${all.length - 1}`);
    if (seen.has(index)) throw refuse(['disks', position], `names disk ${index} a second time`);
    seen.add(index);
  }
  const disks = listed?.map((index) => all[index]!) ?? all;
  if (disks.length > MAX_MEMBERS)
    throw refuse([], `may have at most ${grouped(MAX_MEMBERS)} disks. List its own under "disks"`);
  if (level === 'raid0' && spares > 0)
    throw refuse(
      ['spares'],
      'raid0 has no redundancy to rebuild a member from. Remove this key, or choose another level',
    );
  if (disks.length - spares < LEAST_MEMBERS[level]) {
    const has =
      spares > 0 ? `${counted(disks.length, 'disk')} with ${counted(spares, 'spare')}` : `only ${disks.length}`;
    throw refuse(
      [listed ? 'disks' : 'level'],
      `${level} needs at least ${LEAST_MEMBERS[level]} members, and the array has ${has}. ` +
        `${listed ? 'List' : 'Set disks.count to'} ${LEAST_MEMBERS[level] + spares} or more, or choose another level`,
    );
  }
  return disks;
}

function membersOf(keys: Keys, disks: readonly Disk[], geometry: Geometry, refuse: Refuse): (Member | null)[] {
  const { level, failed, replaced } = keys;
  const indexes = disks.map(({ index }) => index);
  for (const key of ['failed', 'replaced'] as const) {
    for (const [position, index] of keys[key].entries()) {
      if (!indexes.includes(index))
        throw refuse([key, position], `disk ${index} is no member of the array. The members are ${indexes.join(', ')}`);
      if ([...failed, ...replaced].filter((other) => other === index).length > 1)
        throw refuse([key, position], `disk ${index} is named twice among "failed" and "replaced"`);
    }
  }
  const members = indexes.map((disk) =>
    failed.includes(disk) ? null : { disk, front: replaced.includes(disk) ? 0 : Infinity },
  );
  if (losesData(geometry, members))
    throw refuse(
      [failed.length > 0 ? 'failed' : 'replaced'],
      `${level} bears ${BEARS[level]}, so the array could not start. Name fewer, choose another level, or fail a disk in the timeline`,
    );
  return members;
}

export function resolveArray(keys: Keys, all: readonly Disk[], refuse: Refuse): ArrayDescription {
  const { level, chunk, spares, stripeCache, rebuild } = keys;
  const disks = disksOf(keys, all, refuse);
  if (chunk % ROW_BYTES !== 0)
    throw refuse(
      ['chunk'],
      `must be a multiple of 4 KiB, such as ${exactSize(Math.ceil(chunk / ROW_BYTES) * ROW_BYTES)}`,
    );
  if (rebuild.min > rebuild.max)
    throw refuse(['rebuild', 'min'], `must not be above "max", which is ${storageText(rebuild.max)}/s`);
  const width = disks.length - spares;
  const smallest = smallestOf(disks.slice(0, width));
  const geometry = new Geometry(level, width, chunk, smallest.drive.sectors);
  if (geometry.rows === 0)
    throw refuse(
      ['chunk'],
      `must fit on a member, which holds ${grouped(smallest.drive.sectors * SECTOR_BYTES)} bytes`,
    );
  const small = disks.slice(width).find(({ drive }) => drive.sectors * SECTOR_BYTES < geometry.rows * ROW_BYTES);
  if (small)
    throw refuse(['spares'], `${diskText(small, true)} is smaller than the members, so it could not replace one`);
  const members = membersOf(keys, disks.slice(0, width), geometry, refuse);
  if (rebuild.mustHold && level === 'raid0')
    throw refuse(['rebuild', 'mustHold'], 'raid0 cannot be rebuilt. Choose another level');
  return {
    geometry,
    volume: volumeOver(smallest, geometry),
    disks: disks.map(({ index }) => index),
    members,
    spares: disks.slice(width).map(({ index }) => index),
    scrubFrom: null,
    cacheRows: stripeCache,
    sync: rebuild,
  };
}

export function checkRequestSize(array: ArrayDescription, bytes: number, refuse: Refuse): void {
  if (bytes < Infinity && bytes / (bandSectorsOf(array) * SECTOR_BYTES) > MAX_PIECES_IN_REQUEST)
    throw refuse(
      ['chunk'],
      `a request of ${grouped(bytes)} bytes would have more than the limit of ${grouped(MAX_PIECES_IN_REQUEST)} chunks. Raise this key`,
    );
}

type Server = Parameters<typeof disksAt>[1];

export const changesMembers = (
  action: Settings['timeline'][number],
  array: ArrayDescription,
  server: Server,
): boolean =>
  (action.do === 'fail-disk' || action.do === 'return-disk') && array.disks.includes(disksAt(action, server)[0]!.index);

export function arrayWarnings(array: ArrayDescription, server: Server, settings: Settings): string[] {
  const { streams, layout, timeline } = settings;
  const all = server.disks;
  const { geometry, volume } = array;
  const warnings: string[] = [];
  if (settings.array!.rebuild.mustHold && timeline.some((action) => changesMembers(action, array, server)))
    warnings.push(
      "an answer that must hold during a rebuild begins with a member being rebuilt, so it leaves out the timeline's failures of the array's disks.",
    );
  const members = array.disks.slice(0, geometry.width).map((index) => all[index]!);
  const smallest = smallestOf(members);
  if (members.some(({ drive }) => drive.sectors !== smallest.drive.sectors))
    warnings.push(
      `the members of the array differ in size, so it uses of each only the ${storageText(smallest.drive.sectors * SECTOR_BYTES)} that ${diskText(smallest, true)} has.`,
    );
  const stripeBytes = geometry.dataChunks * geometry.chunkSectors * SECTOR_BYTES;
  for (const [index, { records, segment, disk, blockSize = layout.blockSize }] of streams.entries()) {
    if (records && segment === undefined && disk === undefined && geometry.parities > 0 && blockSize < stripeBytes)
      warnings.push(
        `streams.${index} writes blocks of ${exactSize(blockSize)} to a ${volume.name} stripe of ${exactSize(stripeBytes)}, so each write must read first. ` +
          'A recorder that gathers its writes, as most do, takes a key such as "segment: 10 s".',
      );
  }
  return warnings;
}
