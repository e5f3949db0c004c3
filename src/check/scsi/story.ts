import type { SpindleEvent } from '../../../machines/index.ts';
import { has } from '../../../machines/scsi/ids.ts';
import { SimulationError } from '../../common/errors.ts';
import type { Step } from '../../kernel/kernel.ts';
import { siteOf } from '../../model/actors/actors.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import { commandName } from '../../trace/vocabulary.ts';
import { replay } from '../core/replay.ts';
import type { Witness } from '../core/verdicts.ts';
import { liveChannel, type ChannelUnderTest } from './model.ts';

function disksText(ids: readonly number[]): string {
  return ids.length === 1 ? `disk ${ids[0]}` : `disks ${ids.slice(0, -1).join(', ')} and ${ids.at(-1)}`;
}

/** Puts the events of one replay into SCSI terms. It sees each event just after its receiver has taken it. */
class Narrator {
  private readonly channel: ChannelState;
  private rights: number;

  constructor(channel: ChannelState) {
    this.channel = channel;
    this.rights = channel.adapter.context.accessRights;
  }

  /** `here` is the receiver's SCSI id, or its number if it is a token. */
  sentenceFor(step: Step, here: number | undefined): string | undefined {
    const { bus, adapter, disks } = this.channel;
    const event = step.event as SpindleEvent;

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

export interface StoryLine {
  /** The number of the step's first event. */
  readonly sequence: number;
  readonly text: string;
}

/** Plays a witness on a channel in its initial state. */
export function play(
  channel: ReturnType<typeof liveChannel>,
  { path, expected }: Witness<ChannelState>,
  beforeMove?: () => void,
): void {
  const problem = replay(channel, path, expected, beforeMove);
  if (problem !== undefined)
    throw new SimulationError(`a counterexample does not replay on the xstate engine: ${problem}`, channel.world.nowNs);
}

/** One line for each move, from a replay on the reference engine. */
export function tell(underTest: ChannelUnderTest, witness: Witness<ChannelState>): StoryLine[] {
  const channel = liveChannel(underTest, 'xstate');
  const { world } = channel;
  const narrator = new Narrator(channel.view);
  const ids = new Map(world.liveActors().map((actor) => [actor.name, siteOf(actor).id]));
  const lines: { sequence: number; sentences: string[] }[] = [];
  world.watch((step) => {
    const sentence = narrator.sentenceFor(step, ids.get(step.to));
    if (sentence !== undefined) lines.at(-1)!.sentences.push(sentence);
  });
  play(channel, witness, () => lines.push({ sequence: world.events + 1, sentences: [] }));
  // The only steps with nothing else to say are the host's own.
  return lines.map(({ sequence, sentences }) => ({
    sequence,
    text: sentences.join(' ') || 'The host takes its turn.',
  }));
}
