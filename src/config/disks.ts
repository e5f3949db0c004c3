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

export async function resolveDrive(source: ScenarioSource, settings: Settings): Promise<Drive> {
  const { model, transfer, segments = 1 } = settings.disks;
  if (transfer === 'unbuffered' && (settings.channels.access !== 'direct' || segments > 1)) {
    const problem = 'a drive with no buffer has no segments, and cannot PRE-FETCH';
    throw refuser(source)(['disks', 'transfer'], `${problem}. Use access: direct, and leave disks.segments out`);
  }
  if (typeof model === 'string' && namesFile(model, settings.parts))
    return fileDrive(source.files, resolveFile(source, ['disks', 'model'], model), settings.disks);
  return withTransfer(builtInDrive(source, settings), transfer ?? 'after-media');
}

function builtInDrive(source: ScenarioSource, { disks: { model }, parts }: Settings): Drive {
  if (typeof model === 'string') {
    const own = parts?.drives?.[model];
    return own ? ownDrive(model, own, refuser(source)) : catalogueDrive(model as DriveName);
  }
  const refuse = refuser(source, 'disks', 'model');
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

async function fileDrive(
  files: FileReader,
  path: string,
  { transfer, segments, cache }: Settings['disks'],
): Promise<Drive> {
  const isUnbuffered = transfer === 'unbuffered';
  const { motion, layout, buffer, queueLength } = await readDriveFile(files, path, cache && !isUnbuffered);
  const drive = firmwareDrive(motion, layout, {
    ...buffer,
    cache: { ...buffer.cache, segments: isUnbuffered ? 1 : (segments ?? buffer.cache.segments) },
    transfer: { ...buffer.transfer, ...(transfer && WATERMARKS[transfer]) },
  });
  return { ...drive, queueLength };
}
