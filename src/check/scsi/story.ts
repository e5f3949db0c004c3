import type { SpindleEvent } from '../../../machines/index.ts';
import { has } from '../../../machines/scsi/ids.ts';
import { SimulationError } from '../../common/errors.ts';
import { activePaths } from '../../kernel/actor.ts';
import { INIT, STOP } from '../../kernel/children.ts';
import type { Step } from '../../kernel/kernel.ts';
import { siteOf } from '../../model/actors/actors.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import { commandName } from '../../trace/vocabulary.ts';
import { baseOf } from '../core/choices.ts';
import type { Move } from '../core/findings.ts';
import { parting } from '../core/lockstep.ts';
import { replay } from '../core/replay.ts';
import type { Witness } from '../core/verdicts.ts';
import type { ChannelUnderTest } from './channel-model.ts';
import { LiveChannel } from './model.ts';
import { BUS_IS_RESET, FREE_TIMER_ENDS } from './moves.ts';
import { SLOT } from './world.ts';

const NS_PER_UNIT = [
  ['d', 86_400e9],
  ['s', 1e9],
  ['ms', 1e6],
  ['µs', 1e3],
  ['ns', 1],
] as const;

export function deadlineText(deadlineNs: number): string {
  const [unit, scale] = NS_PER_UNIT.find(([, each]) => deadlineNs >= each && deadlineNs % each === 0) ?? ['ns', 1];
  return deadlineNs === Infinity ? 'none' : `${deadlineNs / scale} ${unit}`;
}

/** For an actor whose events mean nothing to Spindle: a user's protocol, or any child. */
function ownSentence({ to, type, before, after }: Step): string | undefined {
  if (type === INIT || type === STOP) return `${to} is ${type === INIT ? 'started' : 'stopped'}.`;
  const known = activePaths(before);
  const entered = activePaths(after).filter(
    (path, _, all) => !known.includes(path) && !all.some((other) => other.startsWith(`${path}.`)),
  );
  return entered.length === 0 ? undefined : `${to} enters ${entered.join(' and ')}.`;
}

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
    if (step.delay === 'sliceTime' && bus.context.leftNs > 0)
      return `A slice of disk ${bus.context.command?.disk}'s transfer ends.`;
    if (step.delay === 'resumptionTime') return `Disk ${bus.context.command?.disk}'s transfer goes on.`;
    if (step.delay === 'resetTime') return 'The reset is over.';
    switch (event.type) {
      case 'REQUEST':
        return `A ${event.request.isWrite ? 'write' : 'request'} arrives for disk ${here}${disk?.scheduler.context.ioQueue.size ? ' and waits in IO_Q' : ''}.`;
      case 'PRE_FETCH':
      case 'READ':
      case 'WRITE':
        return `The host sends disk ${here} a ${commandName(event.type)}.`;
      case 'SELECT':
        return event.command.type === 'WRITE'
          ? `The host starts to transfer a WRITE's data to disk ${event.command.disk}.`
          : undefined;
      case 'FAIL':
        return `Disk ${here} fails.`;
      case 'RETURN':
        return `Disk ${here} returns.`;
      case 'ACCESS_FAILED':
        return `An access of disk ${here} fails.`;
      case 'ISSUE_READ':
        return `The protocol asks for a READ from disk ${event.disk}.`;
      case 'ACCESS_DONE':
        return `Disk ${here} finishes a ${event.request?.isWrite ? 'write' : 'fetch'}${disk?.controller.isIn('media.idle') ? '' : ' and starts the next'}.`;
      case 'RESELECT': {
        const losers = disks.filter(({ id }) => has(bus.context.contenders, id)).map(({ id }) => id);
        const { type, failed } = event.command;
        const purpose = failed
          ? `reports that a ${commandName(type)} failed`
          : type === 'READ'
            ? 'starts a transfer'
            : `sends a ${commandName(type)} status`;
        return `Disk ${event.command.disk} wins the bus${losers.length > 0 ? ` over ${disksText(losers)}` : ''} and ${purpose}.`;
      }
      case 'STATUS':
        return event.command.type === 'READ' && !event.command.failed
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
function play(
  channel: LiveChannel,
  { path, expected }: Witness<ChannelState>,
  beforeMove?: (move: Move) => void,
): void {
  const problem = replay(channel, path, expected, beforeMove);
  if (problem !== undefined && channel.world.underTest.hasOwnCharts) throw parting();
  if (problem !== undefined)
    throw new SimulationError(
      `a counterexample does not replay on the xstate engine: ${problem}`,
      channel.world.network.nowNs,
    );
}

/** Plays a witness that `tell` has vouched for, on a channel whose requests have their deadlines from the start. */
export function playAgain(channel: LiveChannel, { path, expected }: Witness<ChannelState>): void {
  try {
    for (const move of path.moves) channel.take(move);
  } catch (error) {
    if (expected.kind !== 'throws') throw error;
  }
}

/** One line for each move, from a replay on the reference engine, and the deadlines that the requests had in it. */
export function tell(
  underTest: ChannelUnderTest,
  witness: Witness<ChannelState>,
): { lines: StoryLine[]; deadlinesNs: (number | undefined)[] } {
  const channel = new LiveChannel(underTest, 'xstate');
  const { world, view } = channel;
  const { network } = world;
  const narrator = new Narrator(view);
  const shipped = network
    .liveActors()
    .filter(({ name, parent }) => parent === undefined && name !== world.channel.protocol?.name);
  const ids = new Map(shipped.map((actor) => [actor.name, siteOf(actor).id]));
  const lines: { sequence: number; move: Move; sentences: string[] }[] = [];
  const say = (sentence: string | undefined): unknown => sentence && lines.at(-1)!.sentences.push(sentence);
  let slot = 0;
  const noteSlot = (): void => {
    if (slot !== world.channelWords[SLOT])
      say(`The slot of disk ${view.disks[(slot = world.channelWords[SLOT]!)]!.id} begins.`);
  };
  let read: string[] = [];
  world.onDeadline = (disk, deadlineNs): unknown =>
    read.push(
      `A request of disk ${view.disks[disk]!.id} is seen to have ${deadlineNs === Infinity ? 'no deadline' : `the deadline ${deadlineText(deadlineNs)}`}.`,
    );
  network.watch((step) => {
    const { sequence, move } = lines.at(-1)!;
    if (step.sequence === sequence && move >= FREE_TIMER_ENDS)
      say(
        step.delay === undefined
          ? `${step.from}'s delayed ${step.type} arrives.`
          : `The timer ${step.delay} of ${step.to} runs out.`,
      );
    if (step.sequence === sequence && move === BUS_IS_RESET) say('The bus is reset.');
    noteSlot();
    read.forEach(say);
    read = [];
    say(ids.has(step.to) ? narrator.sentenceFor(step, ids.get(step.to)) : ownSentence(step));
  });
  play(channel, witness, (move) => {
    noteSlot();
    lines.push({ sequence: network.events + 1, move: baseOf(move), sentences: [] });
  });
  noteSlot();
  // The only steps with nothing else to say are the host's own.
  const textOf = (sentences: string[]): string => sentences.join(' ') || 'The host takes its turn.';
  return {
    lines: lines.map(({ sequence, sentences }) => ({ sequence, text: textOf(sentences) })),
    deadlinesNs: world.deadlinesNs,
  };
}
