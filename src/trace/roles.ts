// Translates today's charts into the fixed words of the trace format. No other part of a trace's writing or reading
// knows the name of a state or of a context's key, so this is the one file to follow a change to a chart.
import type {
  AdapterContext,
  BusContext,
  ControllerContext,
  MechanismContext,
  Request,
  StreamContext,
  TokenContext,
} from '../../machines/index.ts';
import type { DiskRequest } from '../workloads/request.ts';
import type { Facts } from './format.ts';
import { idsIn } from './shown-values.ts';
import type { Stage } from './vocabulary.ts';

export interface Role<Context = never> {
  /** `state` is from `mainState`. */
  facts?(context: Context, state: string, earlier: Facts): Facts;
  /** The requests that are in this actor's hands. An actor lets go of one before the next takes it. */
  holdings?(context: Context, state: string, hasTokens: boolean): (readonly [Request, Stage])[];
  /** The request that an event with none of its own is about, given the context before the event. */
  subject?(context: Context, type: string): Request | null | undefined;
}

/** The first of the innermost active states, without the region or the parent that holds the chart's main life. */
export const mainState = (leaves: readonly string[]): string => leaves[0]!.replace(/^(phase|arm|watching)\./, '');

const slowness = (slowdown: number): string[] => (slowdown === 1 ? [] : [`${slowdown}× slower`]);

const idOf = (request: Request | null | undefined): number | null => (request ? (request as DiskRequest).id : null);

const BUS_PHASES: Readonly<Record<string, string>> = {
  busFree: 'free',
  won: 'arbitration',
  'message.disconnect': 'message',
  'message.commandComplete': 'message',
};

function stageOnBus({ command }: BusContext, state: string, hasTokens: boolean): Stage {
  const { type } = command!;
  if (state === 'dataIn' || state === 'dataOut') return 'data';
  if (state === 'reselection' && type === 'READ') return 'data';
  if (state === 'message.disconnect' && type === 'WRITE') return 'data';
  if (state === 'selection' || state === 'command' || state === 'message.disconnect') {
    return hasTokens && type === 'READ' ? 'read' : 'command';
  }
  return type === 'PRE_FETCH' ? 'status' : 'completion';
}

const bus: Role<BusContext> = {
  facts: ({ owner, contenders, command, slowdown }, state, { losers = [] }) => ({
    phase: BUS_PHASES[state] ?? state,
    owner,
    waiting: idsIn(contenders),
    losers: state === 'won' ? idsIn(contenders) : owner === null ? [] : losers,
    command: command?.type ?? null,
    disk: command?.disk ?? null,
    request: idOf(command?.request),
    faults: slowness(slowdown),
  }),
  holdings: (context, state, hasTokens) =>
    context.command ? [[context.command.request, stageOnBus(context, state, hasTokens)]] : [],
  subject: ({ command }) => command?.request,
};

const adapter: Role<AdapterContext> = {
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

const controller: Role<ControllerContext> = {
  facts: ({ segmentsInUse }) => ({ level: segmentsInUse }),
  holdings: ({ forMedia, buffered, statuses, transfers }) => [
    ...forMedia.slice(1).map(({ request }) => [request, 'diskQueue'] as const),
    ...buffered.map((request) => [request, 'gap'] as const),
    ...statuses.map(({ request }) => [request, 'statusWait'] as const),
    ...transfers.map(({ request }) => [request, 'dataWait'] as const),
  ],
  subject: ({ statuses, transfers, inGap }, type) => {
    if (type === 'readGap') return inGap[0]?.request;
    return type === 'WON' || type === 'ARBITRATE' ? (statuses[0] ?? transfers[0])?.request : undefined;
  },
};

const MECHANISM_STAGES: Readonly<Record<string, Stage>> = {
  seeking: 'seek',
  rotating: 'rotation',
  reading: 'media',
  writing: 'media',
  retrying: 'media',
};

const mechanism: Role<MechanismContext> = {
  facts: ({ request, slowdown, retries }, state) => ({
    phase: state === 'retrying' ? state : (MECHANISM_STAGES[state] ?? state),
    request: state in MECHANISM_STAGES ? idOf(request) : null,
    faults: [...slowness(slowdown), ...(retries > 0 ? [`${retries} ${retries === 1 ? 'retry' : 'retries'}`] : [])],
  }),
  holdings: ({ request }, state) => (request ? [[request, MECHANISM_STAGES[state] ?? 'recalibration']] : []),
  subject: ({ request }) => request,
};

const token: Role<TokenContext> = { facts: ({ disk }, phase) => ({ phase, disk }) };

const stream: Role<StreamContext> = {
  facts: ({ block, nextToRequest, awaited, segments }, phase) => ({
    phase,
    level: Math.max(0, nextToRequest - Math.max(0, block) - awaited.length),
    capacity: segments,
  }),
};

export const ROLES: Readonly<Record<string, Role>> = { bus, adapter, controller, mechanism, token, stream };

/** The stage that a notice puts its request in. */
export const NOTICE_STAGES: Readonly<Record<string, Stage>> = { issued: 'ioQueue', completed: 'done' };

/** Events that carry no request, and are about the same one as the event that sent them. */
export const INHERITS_SUBJECT: ReadonlySet<string> = new Set([
  'ACCESS_DONE',
  'ACCESS_FAILED',

  'DISCONNECTED',
  'TAKE_TOKEN',
  'RELEASE_TOKEN',
]);
