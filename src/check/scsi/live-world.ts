import { diskIds } from '../../../machines/scsi/ids.ts';
import type { EngineName } from '../../kernel/engines.ts';
import { inlineDrive } from '../../model/drives/inline.ts';
import { Storage } from '../../model/io/storage.ts';
import { RAW_DISKS } from '../../model/layout/layout.ts';
import type { Machines } from '../../systems/index.ts';
import { LiveNetwork } from '../core/live-network.ts';
import { describeChannel, spawnChannelActors, type ChannelActors } from './actors.ts';
import type { ParsedSearch } from './options.ts';
import { DELAY, DELAYS, type World } from './world.ts';

const BLOCK_BYTES = 128 * 1024;

/** How far an arrival, a fetch or a gap moves the clock when time may pass. It only spaces out a timeline. */
const PAUSE_NS = 500_000;
const PAUSING_DELAYS = DELAY.interarrivalTime | DELAY.mediaTime | DELAY.readGap;

/** The channel on the simulator's own kernel, with requests that differ. */
export class LiveWorld extends LiveNetwork implements World {
  readonly channelActors: ChannelActors;
  readonly youngGaps: Int32Array;
  readonly youngFetches: Int32Array;

  constructor(engine: EngineName, machines: Machines, search: ParsedSearch) {
    super(engine, DELAYS);
    const { maxOutstanding, segments } = search;
    const setup = {
      key: 'disks',
      name: 'fixed',
      drive: inlineDrive({ kind: 'fixed', service: 0 }),
      transfer: undefined,
      startCylinder: 0,
    };
    const disks = diskIds(search.disks).map((id, index) => ({
      ...setup,
      maxOutstanding,
      segments,
      index,
      channel: 0,
      id,
    }));
    let storage: Storage | undefined;
    this.channelActors = spawnChannelActors(this, machines, search, (diskIndex, client, schedulers) => {
      const shared = (storage ??= new Storage(this, disks, schedulers));
      const place = { layout: RAW_DISKS, file: disks[diskIndex]!, offset: 0 };
      return () =>
        shared.submit({ ...place, client, bytes: BLOCK_BYTES, isWrite: false, deadlineNs: Infinity, block: -1 });
    });
    this.youngGaps = new Int32Array(search.disks);
    this.youngFetches = new Int32Array(search.disks);
  }

  /** Equal for two moments exactly if the exhaustive search would count them as one state. */
  describe(): string {
    return [describeChannel(this.channelActors.channel), this.youngGaps, this.youngFetches].join(' ');
  }

  protected override waitNs(delay: number, dueInNs: number): number {
    const mayPause = (this.armed(this.channelActors.bus) & ~DELAY.dataTime) === 0;
    return delay & PAUSING_DELAYS ? (mayPause ? PAUSE_NS : 0) : dueInNs;
  }
}
