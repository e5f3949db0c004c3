import { NS_PER_MS } from '../../../common/units.ts';
import { dataSheetDrive } from '../data-sheet.ts';
import type { DataSheet } from '../figures.ts';
import { flashDrive } from '../flash.ts';
import type { CatalogueEntry } from './entry.ts';

const MB = 1e6;
const MIB = 2 ** 20;
const NS_PER_US = 1000;

const rotating = (what: string, sheet: DataSheet): CatalogueEntry => ({
  summary:
    `${what}: ${sheet.rpm} rpm, mean seek ${sheet.averageSeek / NS_PER_MS} ms, ` +
    `${sheet.innerRate / MB} to ${sheet.outerRate / MB} MB/s`,
  build: () => dataSheetDrive(sheet, (key, problem) => new Error(`${what}: ${key} ${problem}`)),
});

/** docs/data-sheets.md gives the source of each figure. */
export const PRESENT_DAY_DRIVES = {
  // Published: the capacity, the rpm, ten platters and the outer rate. The rest is assumed.
  'exos-x24': rotating('Seagate Exos X24, 24 TB', {
    capacity: 24e12,
    rpm: 7200,
    heads: 20,
    outerRate: 285 * MB,
    innerRate: 130 * MB,
    trackToTrackSeek: 230 * NS_PER_US,
    averageSeek: 8000 * NS_PER_US,
    fullSeek: 17_000 * NS_PER_US,
    cacheSize: 512 * MB,
    writeSettle: 400 * NS_PER_US,
  }),
  // Published: the capacity, the rpm and both rates (product manual 100516226, section 4.2.3). The rest is assumed.
  'cheetah-15k7': rotating('Seagate Cheetah 15K.7 SAS, 600 GB', {
    capacity: 600e9,
    rpm: 15_000,
    heads: 8,
    outerRate: 204 * MB,
    innerRate: 122 * MB,
    trackToTrackSeek: 200 * NS_PER_US,
    averageSeek: 3400 * NS_PER_US,
    fullSeek: 6600 * NS_PER_US,
    cacheSize: 16 * MIB,
    writeSettle: 400 * NS_PER_US,
  }),
  // All from the first page of Intel's product specification of the S4500 and S4600 series.
  'intel-s4500': {
    summary: 'Intel DC S4500 flash, 3.84 TB: a read takes 110 µs and goes on at 500 MB/s',

    build: () =>
      flashDrive({
        capacity: 3.84e12,
        readLatency: 110 * NS_PER_US,
        writeLatency: 52 * NS_PER_US,
        readRate: 500 * MB,
        writeRate: 490 * MB,
        readIops: 72_000,
        writeIops: 33_000,
        writeCache: true,
      }),
  },
} satisfies Record<string, CatalogueEntry>;
