import type { z } from 'zod';
import { number, oneOf, section, whole, type Refuse } from '../common/fields.ts';
import { rate, size, time } from '../common/units.ts';
import { dataSheetDrive } from '../model/drives/data-sheet.ts';
import type { Drive } from '../model/drives/drive.ts';
import { flashDrive } from '../model/drives/flash.ts';

/** Every byte's address is then exact in a double. */
const capacity = size('1000 TB');
const accessTime = time('1 ns', '10 s');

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
  }),
  flash: section({
    kind: oneOf(['flash']),
    capacity,
    readLatency: accessTime,
    writeLatency: accessTime.optional(),
    readRate: rate(),
    writeRate: rate().optional(),
  }),
};

type SheetModel = z.output<(typeof SHEET_MODELS)[keyof typeof SHEET_MODELS]>;

/** `refuse` takes paths within the model. */
export function sheetDrive(model: SheetModel, refuse: Refuse): Drive {
  return model.kind === 'flash' ? flashDrive(model) : dataSheetDrive(model, (key, problem) => refuse([key], problem));
}
