import { readBlockTrace, type BlockTrace } from '../block.ts';
import type { FileReader } from '../file-reader.ts';
import { Spool } from './spool.ts';
import type { BlockTraceOptions } from './vocabulary.ts';

export interface SpooledTrace extends BlockTrace {
  readonly spool: Spool;
}

/** A study plans one scenario many times. Without this it would fill the disk with copies until the next collection. */
const onDisk = new Map<string, WeakRef<SpooledTrace>>();

/** Reads and checks the whole file, so that nothing can be wrong with it once a replay has begun. */
export async function spoolBlockTrace(
  files: FileReader,
  path: string,
  options: BlockTraceOptions,
): Promise<SpooledTrace> {
  const version = files.status(path)?.version;
  const key = JSON.stringify([path, options, version]);
  const earlier = onDisk.get(key)?.deref();
  if (earlier) return earlier;

  const spool = new Spool(files);
  const trace = {
    ...(await readBlockTrace(files, path, options, (request, device, line) => spool.add(request, device, line))),
    spool,
  };
  spool.finish();
  if (spool.isOnDisk && version !== undefined) onDisk.set(key, new WeakRef(trace));
  return trace;
}
