// Puts the shared charts' states and contexts into the fixed words of the trace format. A system's own views are in
// its folder. No other part of a trace's writing or reading knows the name of a state or of a context's key.
import type { AnyStateMachine } from 'xstate';
import { STREAM } from '../../../machines/clients/stream-client.ts';
import { CONTROLLER, diskController } from '../../../machines/drive/controller.ts';
import { MECHANISM } from '../../../machines/drive/mechanism.ts';
import { ADAPTER, hostAdapter } from '../../../machines/host/adapter.ts';
import { awaitsProtocol } from '../../../machines/host/protocol.ts';
import { TOKEN } from '../../../machines/host/read-token.ts';
import type {
  AdapterContext,
  BusContext,
  Command,
  ControllerContext,
  StreamContext,
  TokenContext,
} from '../../../machines/index.ts';
import type { Role } from '../../../machines/role.ts';
import { BUS } from '../../../machines/scsi/bus.ts';
import { withSuspended } from '../../../machines/scsi/turns.ts';
import type { ActorState } from '../../kernel/actor.ts';
import type { Stage } from '../../model/actors/stages.ts';
import { idOf, slowness, type ActorView, type WasPrefetched } from '../../model/actors/view.ts';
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

function stageOnBus({ command }: BusContext, state: string, wasPrefetched: WasPrefetched): Stage {
  const { type, request } = command!;
  if (DATA_STATES.has(state)) return 'data';
  if (state === 'reselection' && type === 'READ') return 'data';
  if (state === 'message.disconnect' && type === 'WRITE') return 'data';
  if (state === 'selection' || state === 'command' || state === 'decoding' || state === 'message.disconnect') {
    return type === 'READ' && wasPrefetched(request) ? 'read' : 'command';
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
  holdings: (context, state, wasPrefetched) => [
    ...context.suspended
      .filter(({ command }) => !diskHas(context, command, 'slice'))
      .map(({ command }) => [command.request, 'dataWait'] as const),
    ...(context.command && !diskHas(context, context.command, state)
      ? [[context.command.request, stageOnBus(context, state, wasPrefetched)] as const]
      : []),
  ],
  subject: ({ command }) => command?.request,
};

/** A user's replacement that has no tokens may well have no PF_Q. */
const adapter: ActorView<Omit<AdapterContext, 'pfDone'> & Partial<AdapterContext>> = {
  facts: ({ accessRights, delegated }) =>
    delegated === undefined
      ? { rights: idsIn(accessRights) }
      : {
          prefetching: delegated
            .filter(({ stage }) => stage === 'prefetching' || stage === 'readWaits')
            .map(({ request }) => idOf(request)!),
        },
  holdings: ({ commands, statuses, pfDone = [], delegated = [] }, _, wasPrefetched) => [
    ...commands.map(
      ({ request, type }) => [request, type === 'READ' && wasPrefetched(request) ? 'readWait' : 'commandWait'] as const,
    ),
    ...statuses.map(({ request, type }) => [request, type === 'PRE_FETCH' ? 'status' : 'completion'] as const),
    ...pfDone.map(({ request }) => [request, 'tokenWait'] as const),
    ...delegated
      .filter(awaitsProtocol)
      .map(({ request, stage }) => [request, stage === 'dispatched' ? 'protocolWait' : 'protocolReadWait'] as const),
  ],
  subject: ({ commands, statuses }, type) => {
    if (type === 'hostLatency') return statuses[0]?.request;
    return type === 'WON' || type === 'ARBITRATE' ? commands[0]?.request : undefined;
  },
};

/** What the shipped adapter has for its own methods of access. Under a user's protocol these would only mislead. */
const UNUSED_BY_PROTOCOL = {
  states: ['access.direct', 'access.readTokens'],
  keys: [
    'access',
    'tokens',
    'pfUndone',
    'pfDone',
    'allDisks',
    'accessRights',
    'idleTokens',
    'heldTokens',
  ] satisfies (keyof AdapterContext)[],
} as const;

/** What the shipped controller has for a queue of its own, which a server may have on no drive. */
const UNUSED_IN_ORDER = {
  states: ['queue', 'media.destaging', 'media.inParallel'],
  keys: ['queued', 'lastCommitted', 'forCache', 'cachedWrites', 'started'] satisfies (keyof ControllerContext)[],
} as const;

export function unusedBy(
  { config }: AnyStateMachine,
  state: ActorState,
  hasQueues: boolean,
): { readonly states: readonly string[]; readonly keys: readonly string[] } | undefined {
  if (config === diskController.config) return hasQueues ? undefined : UNUSED_IN_ORDER;
  return config === hostAdapter.config && state.isIn('access.ownProtocol') ? UNUSED_BY_PROTOCOL : undefined;
}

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
export const NOTICE_STAGES: ReadonlyMap<string, Stage> = new Map([
  ['issued', 'ioQueue'],
  ['completed', 'done'],
]);

/** Events that carry no request, and are about the same one as the event that sent them. */
export const INHERITS_SUBJECT: ReadonlySet<string> = new Set([
  ...DRIVE_REPLIES,
  'DISCONNECTED',
  'TAKE_TOKEN',
  'RELEASE_TOKEN',
]);
