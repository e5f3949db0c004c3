import { MAX_DISKS } from '../../machines/scsi/ids.ts';
import { depending, filePath, flag, isSection, list, named, oneOf, section, tagged, whole } from '../common/fields.ts';
import { time } from '../common/units.ts';
import { DRIVE_NAMES } from '../model/drives/catalogue/index.ts';
import { TRANSFERS } from '../model/drives/transfer.ts';
import type { Parts } from '../script/parts/parts.ts';
import { queueFigures, SHEET_MODELS } from './sheet-models.ts';

export const disksOnChannel = whole(1, MAX_DISKS, 'a wide SCSI bus has 16 ids, and the host takes one');

export const describedModel = tagged('kind', {
  fixed: section({ kind: oneOf(['fixed']), service: time('1 ns') }),
  exponential: section({ kind: oneOf(['exponential']), mean: time('1 ns') }),
  uniform: section({ kind: oneOf(['uniform']), min: time(), max: time('1 ns') }),
  textbook: section({
    kind: oneOf(['textbook']),
    cylinders: whole(1, 10_000_000).default(200),
    timePerCylinder: time('1 ns', '10 s').prefault('1 ms'),
    service: time('1 ns').prefault('1 ms'),
  }),
  ...SHEET_MODELS,
});

/** No name in the catalogue has a slash or a file's ending. */
export const namesFile = (model: unknown, parts: Parts | undefined): boolean =>
  typeof model === 'string' && /[/\\]|\.[a-z]+$/i.test(model) && !Object.hasOwn(parts?.drives ?? {}, model);

const MAX_SERVER_DISKS = 4096 * MAX_DISKS;
const MAX_OTHERS = 1000;

const diskIndex = whole(0, Number.MAX_SAFE_INTEGER);
const diskIndices = depending(
  [list(diskIndex, MAX_SERVER_DISKS).min(1, 'must name at least one disk'), diskIndex.transform((index) => [index])],
  (input) => Number(typeof input === 'number'),
);

// oxlint-disable-next-line typescript/explicit-module-boundary-types -- the types of a scenario are inferred from it
export function disksSchema(parts: Parts) {
  const model = depending([named(DRIVE_NAMES, parts.drives), describedModel, filePath], (input) =>
    namesFile(input, parts) ? 2 : Number(isSection(input)),
  );
  const segments = whole(1, 1024).optional();
  const transfer = oneOf(TRANSFERS).optional();
  const arm = whole(0, Number.MAX_SAFE_INTEGER);
  const queueKeys = {
    queueDepth: whole(1, 1024).optional(),
    queue: queueFigures.optional(),
    writeCache: flag.optional(),
  };
  const other = section({
    disks: diskIndices,
    model: model.optional(),
    segments,
    transfer,
    cache: flag.optional(),
    arm: arm.optional(),
    ...queueKeys,
  });
  return section({
    perChannel: disksOnChannel.optional(),
    count: whole(1, MAX_SERVER_DISKS).optional(),
    model: model.default('hp-c2247'),
    segments,
    transfer,
    cache: flag.default(true),
    arm: arm.default(0),
    ...queueKeys,
    others: list(other, MAX_OTHERS).default([]),
  });
}
