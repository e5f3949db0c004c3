import { basename } from 'pathe';
import type { KeyPath, Refuse } from '../common/fields.ts';
import { readDriveFile } from '../formats/disksim/drive-file.ts';
import type { FileReader } from '../formats/file-reader.ts';
import type { BufferModel } from '../model/drives/buffer-model.ts';
import { catalogueDrive, type DriveName } from '../model/drives/catalogue/index.ts';
import type { Drive } from '../model/drives/drive.ts';
import { firmwareDrive } from '../model/drives/firmware.ts';
import { inlineDrive } from '../model/drives/inline.ts';
import { withTransfer, type Transfer } from '../model/drives/transfer.ts';
import { ownDrive } from '../script/parts/own-drive.ts';
import { namesFile } from './disks-schema.ts';
import type { Settings } from './schema.ts';
import { sheetDrive } from './sheet-models.ts';
import { refuser, resolveFile, type ScenarioSource } from './source.ts';

/** The keys of a drive, as they hold for some disks. */
export type DriveKeys = Pick<Settings['disks'], 'model' | 'segments' | 'transfer' | 'cache' | 'arm'>;

/** `modelPath` is where the scenario names the model. */
export async function resolveDrive(
  source: ScenarioSource,
  { parts }: Settings,
  keys: DriveKeys,
  modelPath: KeyPath,
): Promise<Drive> {
  const { model, transfer = 'after-media' } = keys;
  if (typeof model !== 'string') return withTransfer(describedDrive(model, refuser(source, ...modelPath)), transfer);
  if (namesFile(model, parts)) return fileDrive(source.files, resolveFile(source, modelPath, model), keys);
  const own = parts?.drives?.[model];
  return withTransfer(own ? ownDrive(model, own, refuser(source)) : catalogueDrive(model as DriveName), transfer);
}

/** What results and traces call a model. A file's folder is left out, because they are made to be sent to others. */
export const modelName = (model: DriveKeys['model']): string =>
  typeof model === 'string' ? basename(model) : model.kind;

function describedDrive(model: Exclude<DriveKeys['model'], string>, refuse: Refuse): Drive {
  if (model.kind !== 'fixed' && model.kind !== 'exponential' && model.kind !== 'uniform')
    return sheetDrive(model, refuse);
  if (model.kind === 'uniform' && model.min > model.max) throw refuse(['min'], 'must not be above "max"');
  return inlineDrive(model);
}

/** `disks.transfer` in the terms of a drive with firmware. */
const WATERMARKS: Readonly<Record<Transfer, Partial<BufferModel['transfer']>>> = {
  'after-media': { watermark: Infinity, sendsPartialHitAtOnce: false },
  overlapped: { watermark: 0, holdsBus: false },
  unbuffered: { watermark: 0, holdsBus: true, isUnbuffered: true },
};

async function fileDrive(files: FileReader, path: string, { transfer, segments, cache }: DriveKeys): Promise<Drive> {
  const isUnbuffered = transfer === 'unbuffered';
  const { motion, layout, buffer, queueLength } = await readDriveFile(files, path, cache && !isUnbuffered);
  const drive = firmwareDrive(motion, layout, {
    ...buffer,
    cache: { ...buffer.cache, segments: isUnbuffered ? 1 : (segments ?? buffer.cache.segments) },
    transfer: { ...buffer.transfer, ...(transfer && WATERMARKS[transfer]) },
  });
  return { ...drive, queueLength };
}
