import type { BlockAdmission } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Refusal } from '../../model/admission/verdict.ts';
import { findsNoBuffer, startsTooEarly } from './admission/schedule.ts';
import type { BlockSchedule } from './block-schedule.ts';
import { BufferDemand } from './buffer-demand.ts';
import type { Config } from './config.ts';
import type { Viewing } from './viewing.ts';

/** RT-OPT's test on a schedule that has passed it and then gained one viewing. It looks only at what that changed. */
export class IncrementalAdmission implements BlockAdmission {
  readonly unbounded: Refusal | null;
  private readonly blocks: BlockSchedule;
  private readonly config: Config;
  private readonly clock: Clock;
  private demand: BufferDemand | undefined;

  constructor(blocks: BlockSchedule, config: Config, clock: Clock) {
    this.blocks = blocks;
    this.config = config;
    this.clock = clock;
    this.unbounded = config.unbounded;
  }

  add(viewing: Viewing): void {
    this.blocks.add(viewing);
  }

  checkDisks({ firstId, planned }: Viewing): Refusal | null {
    const { blocks } = this;
    blocks.pushBack();
    let worst = { byNs: 0, disk: 0, freeNs: 0 };
    for (let id = firstId; id < firstId + planned; id++) {
      const disk = blocks.disk(id);
      const freeNs = Math.max(this.clock.nowNs, blocks.busyUntilNs[disk]!);
      const byNs = freeNs - blocks.startNs(blocks.waiting.first[disk]!);
      if (byNs > worst.byNs) worst = { byNs, disk, freeNs };
    }
    const { byNs, disk, freeNs } = worst;
    return byNs > 0 ? startsTooEarly(blocks.nameOf(blocks.waiting.first[disk]!), disk, byNs, freeNs) : null;
  }

  checkBuffer(): Refusal | null {
    const { blocks, buffers } = this;
    const shortage = buffers.shortageIn(buffers.follow());
    if (shortage === undefined) return null;
    const { id, needed } = shortage;
    return findsNoBuffer(blocks.nameOf(id), blocks.startNs(id), needed, this.config.bufferBlocks);
  }

  takeBack(viewing: Viewing): void {
    this.blocks.withdraw(viewing);
    this.blocks.pushBack();
    this.buffers.follow();
    this.blocks.forgetLast();
  }

  withdraw(viewing: Viewing): void {
    this.blocks.withdraw(viewing);
  }

  private get buffers(): BufferDemand {
    return (this.demand ??= new BufferDemand(this.blocks, this.config));
  }
}
