import { flag, list, oneOf, section, whole } from '../common/fields.ts';
import { rate, size } from '../common/units.ts';
import { LEVELS } from '../model/array/geometry.ts';

export const MAX_MEMBERS = 1000;

const diskIndexes = list(whole(0, Number.MAX_SAFE_INTEGER), MAX_MEMBERS);

/** The defaults are those of Linux md. */
export const arraySchema = section({
  level: oneOf(LEVELS),
  disks: diskIndexes.optional(),
  chunk: size().prefault('512 KiB'),
  spares: whole(0, MAX_MEMBERS).default(0),
  failed: diskIndexes.default([]),
  replaced: diskIndexes.default([]),
  stripeCache: whole(16, 32_768).default(256),
  rebuild: section({
    min: rate().prefault('1000 KiB/s'),
    max: rate().prefault('200000 KiB/s'),
    policy: oneOf(['md', 'deadline']).default('md'),
    mustHold: flag.default(false),
  }).prefault({}),
});

export const cacheSchema = section({ size: size('4 TiB', '4 KiB') });
