import { grouped, spaced } from '../../../common/printable.ts';
import { STAGES, type Stage } from '../../../model/actors/stages.ts';
import type { Facts } from '../../../model/actors/view.ts';
import type { EventRecord } from '../../../trace/format.ts';
import type { Actor, RequestSpan, Trace } from '../../../trace/model.ts';
import { noteSentence, showsPlanning, slackText } from '../../../trace/schedule-text.ts';
import { durationText } from '../../../trace/time-text.ts';
import {
  byPriority,
  CHILD_START,
  CHILD_STOP,
  commandName,
  eventText,
  HOST,
  isOpaque,
  OUTAGES,
  READING_AHEAD,
} from '../../../trace/vocabulary.ts';
import { arraySentence } from './array-narration.ts';
import { requestIn, type State } from './state.ts';

// Says what an event did, in the words of the paper.

/** Of one kind, for one event. */
const MAX_SENTENCES = 2;

export const deviceName = (id: number | null | undefined): string => (id === HOST ? 'the host' : `disk ${id}`);
export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const devices = (ids: readonly number[], type: Intl.ListFormatType = 'conjunction'): string =>
  new Intl.ListFormat('en-GB', { type }).format(ids.toSorted(byPriority).map(deviceName));

function stageSentence(trace: Trace, operation: RequestSpan, stage: Stage, position: number): string {
  const earlier = trace.stageOf(operation, position - 1);
  if (earlier === 'data' && stage === 'dataWait')
    return `The turn of disk ${operation.disk} is over. The rest of the data of #${operation.id} waits for its next turn.`;
  const { disk, write, client, deadlineNs, issuedNs, doneNs = issuedNs } = operation;
  const id = `#${operation.id}`;
  const { access } = trace.header.server;
  const armless = trace.diskOf(operation)?.drive.armless;
  const adapter = trace.channels.get(operation.channel)?.adapter;
  const usesTokens = access !== 'direct' && trace.protocol === undefined && !write;
  const isPrefetch =
    usesTokens || (adapter && trace.snapshot(adapter, position).facts.prefetching?.includes(operation.id));
  const command = write ? 'WRITE' : isPrefetch ? 'PRE-FETCH' : 'READ';
  const protocol = `the protocol "${access}"`;
  const due = deadlineNs === null ? '' : `, due in ${durationText(Math.max(0, deadlineNs - issuedNs))}`;
  const late = trace.isMiss(operation) ? `, ${durationText(doneNs - operation.deadlineNs)} late` : '';
  const stored = operation.moves.some((move) => move.stage === 'media')
    ? `written ${id}`
    : `taken ${id} into its cache`;
  const sentences: Record<Stage, string> = {
    ioQueue: `${client} issues request ${id}${due}. It joins the IO_Q of disk ${disk}.`,
    protocolWait: `The host passes ${id} to ${protocol}, which decides when its commands go.`,
    commandWait:
      trace.protocol === undefined || write
        ? `The host issues a ${command} for ${id}${usesTokens ? ' and puts it in PF_Q, tagged PF_UNDONE' : ''}.`
        : `The host issues a ${command} for ${id}, as ${protocol} asks.`,
    command: `The host selects disk ${disk} and sends it the ${command} for ${id}.`,
    diskQueue: `Disk ${disk} is busy with another access, so ${id} waits inside it.`,
    recalibration: `Disk ${disk} is recalibrating, so ${id} waits inside it.`,
    seek: armless
      ? `Disk ${disk} begins on ${id}. It has no arm to move.`
      : `Disk ${disk} moves its arm to cylinder ${grouped(operation.cylinder)} for ${id}. The bus is not needed for this.`,
    rotation: armless
      ? `Disk ${disk} has no platter to wait for.`
      : `The arm of disk ${disk} is in place, and waits for the sector of ${id} to come round.`,
    media: `Disk ${disk} ${write ? `writes ${id} from` : `reads ${id} into`} a segment of its buffer.`,
    statusWait: `Disk ${disk} has ${write ? stored : `fetched ${id}`}, and needs the bus to say so.`,
    status: `Disk ${disk} reselects the host to report that the PRE-FETCH of ${id} is done.`,
    tokenWait: `${id} is tagged PF_DONE. Its READ needs a free token, and the access right of disk ${disk}.`,
    protocolReadWait: `${id} is in the buffer of disk ${disk}. It stays there until ${protocol} asks for its READ.`,
    readWait: usesTokens
      ? `Disk ${disk} gets a token and gives up its access right. The host issues the READ for ${id}.`
      : `The host issues the READ for ${id}, as ${protocol} asks.`,
    read: `The host selects disk ${disk} and sends it the READ for ${id}.`,
    gap: `Disk ${disk} has the data of ${id}, but stays off the bus while it prepares the READ.`,
    dataWait: `The data of ${id} is ready in disk ${disk}, which now needs the bus.`,
    data: write
      ? `The host sends the data of ${id} to disk ${disk}.`
      : `Disk ${disk} reselects the host to send the data of ${id}.`,
    completion: `Disk ${disk} sends the status that ends ${id}.`,
    done: operation.failed
      ? `${id} fails after ${durationText(doneNs - issuedNs)}.`
      : `${id} is done after ${durationText(doneNs - issuedNs)}${late}.`,
  };
  return sentences[stage];
}

function groundOfWin(owner: number, others: readonly number[], arbitration: string | undefined): string {
  if (arbitration === undefined && others.every((id) => id === HOST)) return ', as the host yields to every disk';
  if (arbitration === undefined) return ' by the priority of its SCSI id';
  if (owner === HOST) return ', as it goes before all disks';
  return arbitration === 'tdm' ? ', as this is its slot' : ', as it is next in turn';
}

function busSentence(now: Facts, before: Facts, arbitration: string | undefined): string {
  const { owner = null, waiting = [], phase = '' } = now;
  if (owner !== null && before.owner === null) {
    const others = waiting.filter((id) => id !== owner);
    const wins = `${capital(deviceName(owner))} wins the bus`;
    if (others.length === 0) return `${wins}, which nobody else wants.`;
    return `${wins}${groundOfWin(owner, others, arbitration)}. ${capital(devices(others))} must wait.`;
  }
  const bidder = waiting.find((id) => !before.waiting?.includes(id));
  if (bidder !== undefined) {
    let held = phase === 'free' ? ', but must wait for its slot' : '';
    if (owner !== null) held = `, but ${deviceName(owner)} holds it`;
    return `${capital(deviceName(bidder))} asks for the bus${held}.`;
  }
  if (phase === 'free' && waiting.length > 0)
    return `The bus stays idle until a slot of ${devices(waiting, 'disjunction')} begins.`;
  if (phase === 'free') return 'The bus is free, and nobody wants it.';
  if (phase === 'arbitration' && before.phase === 'free') return 'A slot begins whose disk is waiting for the bus.';
  if (phase === 'arbitration') return `The bus is released, and is wanted by ${devices(waiting)}.`;
  return `The bus enters its ${spaced(phase).toUpperCase()} phase, for the ${commandName(now.command)} of #${now.request}.`;
}

function faultSentence({ role, id }: Actor, now: Facts, before: Facts): string | undefined {
  const who = role === 'bus' ? 'The bus' : `Disk ${id}`;
  if (String(now.faults) !== String(before.faults))
    return now.faults?.length ? `${who} has a fault: ${now.faults.join(', ')}.` : `${who} is sound again.`;
  if (now.phase === before.phase) return undefined;
  if (now.phase === 'reset') return 'The bus is reset, and every outstanding command is lost.';
  if (now.phase === 'failed') return `${who} fails. Until it returns, every access to it fails.`;
  if (now.phase === 'recalibrating') return `${who} pauses to recalibrate.`;
  if (now.phase === 'retrying') return `${who} has to try #${now.request} again.`;
  return OUTAGES.has(before.phase) ? `${who} is back at work.` : undefined;
}

/** For the steps of a mechanism that move no request to another stage. */
function mechanismSentence(who: string, now: Facts, before: Facts): string {
  if (now.phase === READING_AHEAD) return `${who} reads ahead into its cache, since no request needs the arm.`;
  if (now.phase === 'idle' && typeof before.request === 'number')
    return `${who} has finished with the media for #${before.request}.`;
  if (now.phase === 'idle')
    return `${who} ${before.phase === READING_AHEAD ? 'stops reading ahead' : 'has finished the work for its cache'}.`;
  const work = typeof now.request === 'number' ? `#${now.request}` : 'work for its cache';
  return `${who} goes on with ${work}: ${spaced(now.phase ?? '')}.`;
}

/** What changed of a planner's mode, slack and plan. */
function planSentence(name: string, changed: Facts, now: Facts): string | undefined {
  const { phase, slackNs, plan } = changed;
  const clauses = [
    ...(phase === undefined ? [] : [`is now ${spaced(phase)}`]),
    ...(slackNs === undefined
      ? []
      : [slackNs === null ? 'has no limit to its slack' : `has ${slackText(slackNs)} of slack`]),
    ...(plan === undefined ? [] : [plan.length === 0 ? 'has nothing planned' : `plans next: ${plan[0]!}`]),
  ];
  if (!showsPlanning(now) || clauses.length === 0) return undefined;
  return `${name} ${new Intl.ListFormat('en-GB').format(clauses)}.`;
}

function factSentence(trace: Trace, actor: Actor, now: Facts, before: Facts): string | undefined {
  const { role, id, name } = actor;
  const fault = role === 'bus' || role === 'mechanism' ? faultSentence(actor, now, before) : undefined;
  if (fault !== undefined) return fault;

  if (role === 'bus') return busSentence(now, before, trace.header.server.arbitration);
  if (role === 'token' && now.phase === 'held') return `Token ${id} is now with disk ${now.disk}.`;
  if (role === 'token' && now.phase === 'idle') return `Token ${id} rests until a disk can use it.`;
  if (role === 'token') return `Disk ${now.disk} gives up token ${id}, which is offered to the next disks in turn.`;
  if (role === 'adapter' && now.rights)
    return 'No disk with its right has data waiting, so the round ends: every disk gets its right back.';
  if (role === 'mechanism') return mechanismSentence(`Disk ${id}`, now, before);
  if (role !== 'stream') return arraySentence(actor, now, before);
  if (now.phase === 'recording' && before.phase === 'recording')
    return `${name} has room for ${now.level} of ${now.capacity} segments that wait to be written.`;
  if (now.phase === 'stalled') return `${name} needs a block that has not come. The picture freezes.`;
  if (before.phase === 'stalled' && now.phase === 'playing') return `${name} has its block at last, and plays on.`;
  const verb = (now.level ?? 0) > (before.level ?? 0) ? 'receives' : 'has played';
  if (now.level === before.level || now.phase !== before.phase) return `${name} is now ${spaced(now.phase ?? '')}.`;
  return `${name} ${verb} a block. Its buffer holds ${now.level} of ${now.capacity}.`;
}

/** Says no more than the trace knows, whatever the event is called. */
function plainSentence(event: EventRecord): string {
  const { type, from, to, timer, request } = event;
  if (timer) return `The delay ${type} of ${to} runs out.`;
  if (type === `xstate.done.actor.${from.slice(to.length + 1)}`) return `${from} tells ${to} that it is done.`;
  return `${to} receives ${eventText(event)}${request === undefined ? '' : ` for #${request}`} from ${from === to ? 'itself' : from}.`;
}

/** For an event to a protocol or a child. */
function opaqueSentence(event: EventRecord, wasRunning: boolean | undefined): string {
  const { type, from, to, facts } = event;
  const hasEnded = facts?.running === false;
  if (type === CHILD_START) return `${from} starts ${to}.`;
  if (type === CHILD_STOP) return `${from} stops ${to}${hasEnded ? '' : ', which has ended already'}.`;
  if (!wasRunning) return `${to} is not running, so it ignores ${eventText(event)}.`;
  return `${plainSentence(event)}${hasEnded ? ' It reaches its final state, and ends.' : ''}`;
}

function typeSentence(event: EventRecord, { role, id }: Actor): string {
  const { type, from, to, request, payload } = event;
  const who = role === 'adapter' ? 'The host' : `Disk ${id}`;
  const sentences = new Map([
    ['WON', `${who} learns that the bus is its own.`],
    ['DISCONNECTED', `${who} disconnects from the bus.`],
    ['STATUS', `The host is interrupted by a status for #${request}.`],
    ['hostLatency', `The host reacts to the status of #${request}.`],
    ['OFFER_TOKEN', `No disk takes token ${String(payload?.['token'])}.`],
    ['NEW_ROUND', `Token ${id} goes round again.`],
    ['COMPLETED', `${to} is told that #${request} is done.`],
    ['DECODE', `${who} looks for #${request} in its cache.`],
    ['commandOverhead', `${who} has worked out what to do with the command.`],
    ['fillTime', `${who} has enough of #${request} in its buffer to begin sending, and reads on.`],
    ['readGap', `${who} has prepared the READ, and waits for its data.`],
    ['ACCESS_DONE', `The controller of disk ${id} learns that the access is over.`],
    ['RESERVE', `${from} asks ${to} for a share of its disk's time.`],
    ['GRANTED', `${from} grants ${to} its share.`],
    ['SESSION_CHANGED', `${from} tells ${to} that its session has changed.`],
    ['APERIODIC', `${to} takes best-effort request #${request}, to let it pass when the round has room.`],
    ['interarrivalTime', `${to} has a new request.`],
  ]);
  return sentences.get(type) ?? plainSentence(event);
}

/** A deadline is no event, so it is told of when the cursor rests on that of the chosen request. */
export function missNow(state: State): string | undefined {
  const { trace, position, timeNs } = state;
  const operation = requestIn(state);
  if (
    !operation ||
    !trace.isMiss(operation) ||
    operation.deadlineNs !== timeNs ||
    position !== trace.positionAt(timeNs)
  )
    return undefined;
  const stage = trace.stageOf(operation, position) ?? 'done';
  return stage === 'done' ? undefined : `Request #${operation.id} misses its deadline: ${STAGES[stage].text}.`;
}

const atMost = (sentences: readonly string[]): readonly string[] =>
  sentences.length > MAX_SENTENCES
    ? [sentences[0]!, `There are ${grouped(sentences.length - 1)} more like it.`]
    : sentences;

export function narrate(trace: Trace, position: number): string {
  const event = trace.eventAt(position);
  if (event === undefined) return 'This is the state before the first event. Press → to step, or Space to play.';
  const actor = trace.actors.get(event.to)!;
  if (isOpaque(actor)) return opaqueSentence(event, trace.snapshot(actor, position - 1).facts.running);
  const { facts } = trace.snapshot(actor, position);
  const moves = (event.stages ?? []).map(([id, stage]) =>
    stageSentence(trace, trace.operations.get(id)!, stage, position),
  );
  const sentences = [...atMost((event.notes ?? []).map((note) => noteSentence(note, actor.name))), ...atMost(moves)];
  if (sentences.length > 0) return sentences.join(' ');
  const planned = planSentence(actor.name, event.facts ?? {}, facts);
  if (planned !== undefined) return planned;
  if (isOpaque(trace.actors.get(event.from)!)) return plainSentence(event);
  if (event.type === 'RESET' && actor.role !== 'bus') return `${actor.name} sees the reset, and drops what it had.`;
  const said = event.facts && factSentence(trace, actor, facts, trace.snapshot(actor, position - 1).facts);
  return said ?? typeSentence(event, actor);
}
