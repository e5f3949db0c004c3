import type { z } from 'zod';
import { flag, number, oneOf, section, whole, type Refuse } from '../common/fields.ts';
import { rate, size, time } from '../common/units.ts';
import { dataSheetDrive } from '../model/drives/data-sheet.ts';
import type { Drive } from '../model/drives/drive.ts';
import { flashDrive } from '../model/drives/flash.ts';

/** Every byte's address is then exact in a double. */
const capacity = size('1000 TB');
const accessTime = time('1 ns', '10 s');

const iops = number(1, 100_000_000).optional();
const units = whole(1, 4096).optional();

export const MAX_CACHED_WRITES = 1024;

export const queueFigures = section({
  committed: whole(1, 1024).optional(),
  seekMargin: time('0 s', '1 s').optional(),
  maxAge: time().optional(),
});

/** Drives that a scenario describes by their data sheets, by `kind`. */
export const SHEET_MODELS = {
  datasheet: section({
    kind: oneOf(['datasheet']),
    capacity,
    rpm: number(100, 100_000),
    trackToTrackSeek: accessTime,
    averageSeek: accessTime,
    fullSeek: accessTime,
    innerRate: rate(),
    outerRate: rate(),
    heads: whole(1, 255).optional(),
    headSwitch: time().optional(),
    writeSettle: time().optional(),
    cacheSize: size('64 GiB', '256 KiB').optional(),
    writeCache: flag.optional(),
    cachedWrites: whole(1, MAX_CACHED_WRITES).optional(),
    queue: queueFigures.optional(),
  }),
  flash: section({
    kind: oneOf(['flash']),
    capacity,
    readLatency: accessTime,
    writeLatency: accessTime.optional(),
    readRate: rate(),
    writeRate: rate().optional(),
    readIops: iops,
    writeIops: iops,
    readUnits: units,
    writeUnits: units,
    writeCache: flag.optional(),
  }),
};

type SheetModel = z.output<(typeof SHEET_MODELS)[keyof typeof SHEET_MODELS]>;

/** `refuse` takes paths within the model. */
export function sheetDrive(model: SheetModel, refuse: Refuse): Drive {
  return model.kind === 'flash' ? flashDrive(model) : dataSheetDrive(model, (key, problem) => refuse([key], problem));
}
