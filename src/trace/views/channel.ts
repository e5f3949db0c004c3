// Puts the shared charts' states and contexts into the fixed words of the trace format. A system's own views are in
// its folder. No other part of a trace's writing or reading knows the name of a state or of a context's key.
import { STREAM } from '../../../machines/clients/stream-client.ts';
import { CONTROLLER } from '../../../machines/drive/controller.ts';
import { MECHANISM } from '../../../machines/drive/mechanism.ts';
import { ADAPTER } from '../../../machines/host/adapter.ts';
import { TOKEN } from '../../../machines/host/read-token.ts';
import type { AdapterContext, BusContext, Command, StreamContext, TokenContext } from '../../../machines/index.ts';
import type { Role } from '../../../machines/role.ts';
import { BUS } from '../../../machines/scsi/bus.ts';
import { withSuspended } from '../../../machines/scsi/turns.ts';
import type { Stage } from '../../model/actors/stages.ts';
import { idOf, slowness, type ActorView } from '../../model/actors/view.ts';
import { idsIn } from '../shown-values.ts';
import { controllerView, DRIVE_REPLIES, mechanismView } from './drive.ts';

const BUS_PHASES: Readonly<Record<string, string>> = {
  busFree: 'free',
  awaitingSlot: 'free',
  roundRobin: 'arbitration',
  inSlot: 'arbitration',
  won: 'arbitration',
  resumption: 'reselection',
  decoding: 'command',
  'message.decoded': 'message',
  'message.saveDataPointer': 'message',
  'message.disconnect': 'message',
  'message.commandComplete': 'message',
};

const DATA_STATES = new Set(['dataIn', 'dataOut', 'slice', 'resumption', 'message.saveDataPointer']);

function stageOnBus({ command }: BusContext, state: string, hasTokens: boolean): Stage {
  const { type } = command!;
  if (DATA_STATES.has(state)) return 'data';
  if (state === 'reselection' && type === 'READ') return 'data';
  if (state === 'message.disconnect' && type === 'WRITE') return 'data';
  if (state === 'selection' || state === 'command' || state === 'decoding' || state === 'message.disconnect') {
    return hasTokens && type === 'READ' ? 'read' : 'command';
  }
  return type === 'PRE_FETCH' ? 'status' : 'completion';
}

/** A disk with firmware keeps the bus while it decodes a command, and has a WRITE before its data. */
const diskHas = ({ targets }: BusContext, { type, disk }: Command, state: string): boolean =>
  state === 'message.decoded' || (type === 'WRITE' && DATA_STATES.has(state) && targets?.[disk]?.decodes === true);

const bus: ActorView<BusContext> = {
  facts: ({ owner, contenders, suspended, command, slowdown }, state, { losers = [] }) => ({
    phase: state === 'slice' ? (command!.type === 'WRITE' ? 'dataOut' : 'dataIn') : (BUS_PHASES[state] ?? state),
    owner,
    waiting: idsIn(withSuspended(contenders, suspended)),
    losers: state === 'won' ? idsIn(contenders) : owner === null ? [] : losers,
    command: command?.type ?? null,
    disk: command?.disk ?? null,
    request: idOf(command?.request),
    faults: slowness(slowdown),
  }),
  holdings: (context, state, hasTokens) => [
    ...context.suspended
      .filter(({ command }) => !diskHas(context, command, 'slice'))
      .map(({ command }) => [command.request, 'dataWait'] as const),
    ...(context.command && !diskHas(context, context.command, state)
      ? [[context.command.request, stageOnBus(context, state, hasTokens)] as const]
      : []),
  ],
  subject: ({ command }) => command?.request,
};

const adapter: ActorView<AdapterContext> = {
  facts: ({ accessRights }) => ({ rights: idsIn(accessRights) }),
  holdings: ({ commands, statuses, pfDone }, _, hasTokens) => [
    ...commands.map(
      ({ request, type }) => [request, hasTokens && type === 'READ' ? 'readWait' : 'commandWait'] as const,
    ),
    ...statuses.map(({ request, type }) => [request, type === 'PRE_FETCH' ? 'status' : 'completion'] as const),
    ...pfDone.map(({ request }) => [request, 'tokenWait'] as const),
  ],
  subject: ({ commands, statuses }, type) => {
    if (type === 'hostLatency') return statuses[0]?.request;
    return type === 'WON' || type === 'ARBITRATE' ? commands[0]?.request : undefined;
  },
};

const token: ActorView<TokenContext> = { facts: ({ disk }, phase) => ({ phase, disk }) };

const stream: ActorView<StreamContext> = {
  facts: ({ block, nextToRequest, awaited, segments }, phase) => ({
    phase,
    level: Math.max(0, nextToRequest - Math.max(0, block) - awaited.length),
    capacity: segments,
  }),
};

/** By role, for a chart that has no view of its own. */
export const VIEWS = new Map<Role<never>, ActorView>([
  [BUS, bus],
  [ADAPTER, adapter],
  [TOKEN, token],
  [STREAM, stream],
  [CONTROLLER, controllerView],
  [MECHANISM, mechanismView],
]);

/** The stage that a notice puts its request in. */
export const NOTICE_STAGES: Readonly<Record<string, Stage>> = { issued: 'ioQueue', completed: 'done' };

/** Events that carry no request, and are about the same one as the event that sent them. */
export const INHERITS_SUBJECT: ReadonlySet<string> = new Set([
  ...DRIVE_REPLIES,
  'DISCONNECTED',
  'TAKE_TOKEN',
  'RELEASE_TOKEN',
]);
