import type { SpindleEvent } from '../../../machines/index.ts';
import { has } from '../../../machines/scsi/ids.ts';
import type { Step } from '../../kernel/kernel.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import { commandName } from '../../trace/vocabulary.ts';

/** The SCSI id or token number at the end of an actor's name. */
const numberOf = (actor: string): number => Number(actor.split('.').at(-1));

function disksText(ids: readonly number[]): string {
  return ids.length === 1 ? `disk ${ids[0]}` : `disks ${ids.slice(0, -1).join(', ')} and ${ids.at(-1)}`;
}

/** Puts the events of one replay into SCSI terms. It sees each event just after its receiver has taken it. */
export class Narrator {
  private readonly channel: ChannelState;
  private rights: number;

  constructor(channel: ChannelState) {
    this.channel = channel;
    this.rights = channel.adapter.context.accessRights;
  }

  sentenceFor(step: Step): string | undefined {
    const { bus, adapter, disks } = this.channel;
    const event = step.event as SpindleEvent;
    const here = numberOf(step.to);
    const disk = disks.find(({ id }) => id === here);
    const rightsBefore = this.rights;
    this.rights = adapter.context.accessRights;
    if (step.delay === 'readGap') return `Disk ${here}'s READ gap ends.`;
    switch (event.type) {
      case 'REQUEST':
        return `A request arrives for disk ${here}${disk?.scheduler.context.ioQueue.size ? ' and waits in IO_Q' : ''}.`;
      case 'PRE_FETCH':
      case 'READ':
        return `The host sends disk ${here} a ${commandName(event.type)}.`;
      case 'ACCESS_DONE':
        return `Disk ${here} finishes a fetch${disk?.controller.isIn('media.idle') ? '' : ' and starts the next'}.`;
      case 'RESELECT': {
        const losers = disks.filter(({ id }) => has(bus.context.contenders, id)).map(({ id }) => id);
        const purpose =
          event.command.type === 'READ' ? 'starts a transfer' : `sends a ${commandName(event.command.type)} status`;
        return `Disk ${event.command.disk} wins the bus${losers.length > 0 ? ` over ${disksText(losers)}` : ''} and ${purpose}.`;
      }
      case 'STATUS':
        return event.command.type === 'READ'
          ? `Disk ${event.command.disk}'s transfer ends.`
          : `The host gets disk ${event.command.disk}'s status.`;
      case 'TAKE_TOKEN':
        return `Token ${here} goes to disk ${event.disk}.`;
      case 'OFFER_TOKEN':
        if (adapter.isIn('access.readTokens.draining')) return 'The round stays open, to drain.';
        return (adapter.context.accessRights & ~rightsBefore) === 0 ? undefined : 'All access rights are reset.';
      case 'PARK_TOKEN':
        return `Token ${here} goes idle.`;
      default:
        return undefined;
    }
  }
}
