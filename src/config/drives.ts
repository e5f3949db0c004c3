import { basename } from 'pathe';
import type { KeyPath, Refuse } from '../common/fields.ts';
import { readDriveFile } from '../formats/disksim/drive-file.ts';
import type { FileReader } from '../formats/file-reader.ts';
import { WATERMARKS } from '../model/drives/buffer-model.ts';
import { catalogueDrive, type DriveName } from '../model/drives/catalogue/index.ts';
import type { Drive } from '../model/drives/drive.ts';
import { firmwareDrive } from '../model/drives/firmware.ts';
import { inlineDrive } from '../model/drives/inline.ts';
import { withFlashMedia, withSheetCache } from '../model/drives/sheet-cache.ts';
import { textbookDrive } from '../model/drives/textbook.ts';
import { withTransfer } from '../model/drives/transfer.ts';
import { ownDrive } from '../script/parts/own-drive.ts';
import { namesFile } from './disks-schema.ts';
import { plainPolicy } from './plain-policy.ts';
import type { Settings } from './schema.ts';
import { isSheetFile, readSheetFile, type DescribedModel } from './sheet-file.ts';
import { sheetDrive } from './sheet-models.ts';
import { refuser, resolveFile, type ScenarioSource } from './source.ts';

/** The keys of a drive, as they hold for some disks. */
export type DriveKeys = Pick<
  Settings['disks'],
  'model' | 'segments' | 'transfer' | 'cache' | 'arm' | 'queueDepth' | 'queue' | 'writeCache'
>;

/** `modelPath` is where the scenario names the model. */
export async function resolveDrive(
  source: ScenarioSource,
  settings: Settings,
  keys: DriveKeys,
  modelPath: KeyPath,
): Promise<Drive> {
  const { parts } = settings;
  const { model } = keys;
  // The systems reckon with the whole time of each write, so by default they write through, as real-time file systems do.
  const setUp = (drive: Drive): Drive => withKeys(drive, keys, plainPolicy(settings) !== undefined);
  if (typeof model !== 'string') return setUp(describedDrive(model, refuser(source, ...modelPath)));
  if (!namesFile(model, parts)) {
    const own = parts?.drives?.[model];
    return setUp(own ? ownDrive(model, own, refuser(source)) : catalogueDrive(model as DriveName));
  }
  const path = resolveFile(source, modelPath, model);
  if (!isSheetFile(path)) return fileDrive(source.files, path, keys);
  const file = await readSheetFile(source.files, path);
  return setUp(describedDrive(file.model, file.refuse));
}

/** What results and traces call a model. A file's folder is left out, because they are made to be sent to others. */
export const modelName = (model: DriveKeys['model']): string =>
  typeof model === 'string' ? basename(model) : model.kind;

export function describedDrive(model: DescribedModel, refuse: Refuse): Drive {
  if (model.kind === 'datasheet' || model.kind === 'flash') return sheetDrive(model, refuse);
  if (model.kind === 'textbook') return textbookDrive(model);
  if (model.kind === 'uniform' && model.min > model.max) throw refuse(['min'], 'must not be above "max"');
  return inlineDrive(model);
}

/** A drive with the buffer, the cache and the queue that its keys give it. */
function withKeys(drive: Drive, keys: DriveKeys, mayCacheWrites: boolean): Drive {
  const { transfer = 'after-media', cache, queueDepth, writeCache } = keys;
  const { dataSheet, flashSheet } = drive;
  const sheet = dataSheet ?? flashSheet;
  if (sheet === undefined || transfer === 'unbuffered') return withTransfer(drive, transfer);
  const hasCache =
    cache && (writeCache || (sheet.writeCache ?? dataSheet?.cacheSize ?? dataSheet?.cachedWrites) !== undefined);
  const cachesWrites = hasCache && (writeCache ?? (mayCacheWrites && sheet.writeCache !== false));
  if (flashSheet) {
    const hasLimit = (flashSheet.readIops ?? flashSheet.writeIops) !== undefined;
    const isPlain = !hasCache && !hasLimit && queueDepth === undefined;
    return withTransfer(isPlain ? drive : withFlashMedia(drive, hasCache, cachesWrites), transfer);
  }
  const segments = keys.segments ?? Math.max(drive.segments, queueDepth ?? 0);
  const hasQueue = queueDepth !== undefined;
  const buffered = { ...drive, segments };
  return hasCache
    ? withSheetCache(buffered, { cachesWrites, hasQueue, segments, transfer })
    : withTransfer(buffered, transfer);
}

async function fileDrive(
  files: FileReader,
  path: string,
  { transfer, segments, cache, writeCache }: DriveKeys,
): Promise<Drive> {
  const isUnbuffered = transfer === 'unbuffered';
  const hasCache = cache && !isUnbuffered;
  const { motion, layout, buffer, queueLength } = await readDriveFile(files, path, hasCache);
  const drive = firmwareDrive(motion, layout, {
    ...buffer,
    cache: {
      ...buffer.cache,
      segments: isUnbuffered ? 1 : (segments ?? buffer.cache.segments),
      writesBack: hasCache && (writeCache ?? buffer.cache.writesBack),
    },
    transfer: { ...buffer.transfer, ...(transfer && WATERMARKS[transfer]) },
  });
  return { ...drive, queueLength };
}
