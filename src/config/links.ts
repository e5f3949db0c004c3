import type { z } from 'zod';
import { oneOf, spelled } from '../common/fields.ts';

/**
 * With these a command and a status each hold the bus for 50 µs, and 128 KiB at 20 MB/s for 7 ms in all, as in Chen and
 * Thapar 1996, section 4.2. `dataOverhead` is chosen to give that sum.
 */
const SCSI_2 = {
  rate: '20 MB/s',
  arbitration: 'priority',
  hostLatency: '50 us',
  readGap: '0.9 ms',
  timing: {
    arbitration: '5 us',
    selection: '5 us',
    reselection: '5 us',
    command: '35 us',
    status: '35 us',
    message: '5 us',
    dataOverhead: '350 us',
  },
} as const;

/** All assumed. They make a read of 4 KiB hold a SATA link for 10 µs, whose drives top out near 100,000 of those a second. */
const SERIAL = {
  arbitration: 'round-robin',
  hostLatency: '2 us',
  readGap: '0 s',
  timing: {
    arbitration: '0.5 us',
    selection: '0.5 us',
    reselection: '0.5 us',
    command: '0.5 us',
    status: '0.5 us',
    message: '0 s',
    dataOverhead: '0.2 us',
  },
} as const;

/** The defaults of `channels` under each `link`. Both serial links send ten bits for a byte. */
export const LINKS = {
  'scsi-2': SCSI_2,
  'sata-600': { ...SERIAL, rate: '600 MB/s' },
  'sas-1200': { ...SERIAL, rate: '1200 MB/s' },
} as const;

export type LinkName = keyof typeof LINKS;
export const LINK_NAMES = Object.keys(LINKS) as LinkName[];
export const link: z.ZodType<LinkName, LinkName> = oneOf(LINK_NAMES);

/** An unknown name is refused later, by the schema. */
export const linkNamed = (input: unknown): LinkName => spelled(input, LINK_NAMES) ?? 'scsi-2';

export const isPointToPoint = (name: string): boolean => name === 'sata-600';

/** The default of `disks.queueDepth`, which is the most that SATA's queue holds. */
export const usualQueueDepth = (name: string): number | undefined => (name === 'scsi-2' ? undefined : 32);
