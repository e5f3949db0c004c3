import type { Peer } from '../../../machines/index.ts';
import type { Random } from '../../kernel/random.ts';
import type { Operation } from '../io/operation.ts';
import type { IoSpec, LogicalRequest } from '../io/request.ts';
import type { Storage } from '../io/storage.ts';
import type { Area } from '../layout/area.ts';

/** What a best-effort load has for one run. */
export interface LoadContext {
  readonly storage: Storage;
  readonly client: Peer;
  readonly random: Random;
  /** No request of the load lies outside it. */
  readonly area: Area;
  readonly isBackground: boolean;
}

type Transfer<File> = Pick<IoSpec<File>, 'layout' | 'file' | 'offset' | 'bytes' | 'isWrite' | 'isTraced'>;

export function submitBestEffort<File>(
  { storage, client, isBackground }: LoadContext,
  { layout, file, offset, bytes, isWrite, isTraced }: Transfer<File>,
): LogicalRequest | Operation {
  return storage.submit({
    client,
    layout,
    file,
    offset,
    bytes,
    isWrite,
    deadlineNs: Infinity,
    block: -1,
    isBackground,
    isTraced,
  });
}
