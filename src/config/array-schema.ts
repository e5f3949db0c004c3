import { z } from 'zod';
import { depending, flag, list, oneOf, section, spelled, whole } from '../common/fields.ts';
import { rate, size } from '../common/units.ts';
import { LEVELS } from '../model/array/geometry.ts';

export const MAX_MEMBERS = 1000;

const diskIndexes = list(whole(0, Number.MAX_SAFE_INTEGER), MAX_MEMBERS);

const refusal = (message: string): z.ZodType => z.custom(() => false, message);

/** The nearest name to "raid50" is that of the level with no redundancy, so nothing is suggested by likeness. */
const level = depending([oneOf(LEVELS)], (input) =>
  input === undefined || spelled(input, LEVELS)
    ? 0
    : refusal('must be raid0 (a stripe), raid1 (a mirror), raid10, raid5 or raid6. No other level is modelled'),
);

const members = depending([diskIndexes], (input) =>
  typeof input === 'number'
    ? refusal("must list the indexes of the array's disks. For their number, set disks.count and leave this out")
    : 0,
);

/** The defaults are those of Linux md. */
export const arraySchema = section({
  level,
  disks: members.optional(),
  chunk: size().prefault('512 KiB'),
  spares: whole(0, MAX_MEMBERS).default(0),
  failed: diskIndexes.default([]),
  replaced: diskIndexes.default([]),
  stripeCache: whole(16, 32_768, 'it counts rows of 4 KiB').default(256),
  rebuild: section({
    min: rate().prefault('1000 KiB/s'),
    max: rate().prefault('200000 KiB/s'),
    policy: oneOf(['md', 'deadline']).default('md'),
    mustHold: flag.default(false),
  }).prefault({}),
});

export const cacheSchema = section({ size: size('4 TiB', '4 KiB') });
