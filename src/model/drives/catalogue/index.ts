import type { Drive } from '../drive.ts';
import { CHEN_THAPAR_DRIVES } from './chen-thapar.ts';
import { CLOCKWISE_DRIVES } from './clockwise.ts';
import { CMFS_DRIVES } from './cmfs.ts';
import type { CatalogueEntry } from './entry.ts';
import { PRESENT_DAY_DRIVES } from './present-day.ts';
import { REDDY_WYLLIE_DRIVES } from './reddy-wyllie.ts';

export const CATALOGUE = {
  ...CHEN_THAPAR_DRIVES,
  ...REDDY_WYLLIE_DRIVES,
  ...CLOCKWISE_DRIVES,
  ...CMFS_DRIVES,
  ...PRESENT_DAY_DRIVES,
} satisfies Record<string, CatalogueEntry>;

export type DriveName = keyof typeof CATALOGUE;
export const DRIVE_NAMES = Object.keys(CATALOGUE) as [DriveName, ...DriveName[]];

const built = new Map<DriveName, Drive>();

/** A drive has no state, and a large one takes longer to build than a short run takes. */
export function catalogueDrive(name: DriveName): Drive {
  if (!built.has(name)) built.set(name, CATALOGUE[name].build());
  return built.get(name)!;
}
