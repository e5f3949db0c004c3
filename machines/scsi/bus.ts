import { and, assign, emit, not, sendTo, setup } from 'xstate';
import type { TargetTiming } from '../drive/ports.ts';
import { appendForDisk, entry, none, oldestOfDisk, removeOldestOfDisk } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import {
  LAST_IN_ITS_INSTANT,
  type Command,
  type Notice,
  type Peer,
  type Request,
  type SpindleEvent,
} from '../vocabulary.ts';
import { excluding, has, highestPriority, HOST_ID, including, nextInTurn, type IdSet } from './ids.ts';
import { withSuspended, type Slots, type Suspended, type Turns } from './turns.ts';

export interface BusTiming {
  readonly arbitrationNs: number;
  readonly selectionNs: number;
  readonly reselectionNs: number;
  readonly commandNs: number;
  readonly statusNs: number;
  readonly messageNs: number;
  dataNs(request: Request): number;
}

export interface BusInput {
  /** By SCSI id: the host adapter and the disk controllers. */
  readonly devices: readonly (Peer | undefined)[];
  readonly timing: BusTiming;
  /** Without it the highest priority wins. */
  readonly turns?: Turns;
  /** Under fixed priority the host loses to every disk, as in DiskSim. */
  readonly isHostLast?: boolean;
  /** By SCSI id, for the disks that add times of their own to the bus's. */
  readonly targets?: readonly (TargetTiming | undefined)[];
}

export interface BusContext extends BusInput {
  readonly contenders: IdSet;
  /** The SCSI id that won the bus, until the bus is free again. */
  readonly owner: number | null;
  readonly command: Command | null;
  /** How many times longer data takes. */
  readonly slowdown: number;
  readonly resetNs: number;
  /** The disk whose turn it is, or was last. */
  readonly turn: number;
  readonly suspended: readonly Suspended[];
  /** Of a transfer in slices: the slice in progress, and the data time that is left after it. */
  readonly sliceNs: number;
  readonly leftNs: number;
}

export const BUS: Role<BusContext> = {
  name: 'bus',
  accepts: ['ARBITRATE', 'SELECT', 'RESELECT', 'DECODED', 'MEDIUM_ERROR', 'SLOW', 'RESET'],
  emits: ['busy', 'idle', 'transferred'],
  states: ['phase.message.decoded'],
};

function commandOf({ command }: BusContext): Command {
  if (command === null) throw new Error('the bus carries no command');
  return command;
}

const wanting = ({ contenders, suspended }: BusContext): IdSet => withSuspended(contenders, suspended);
const winnerByPriority = ({ contenders, isHostLast }: BusContext): number =>
  highestPriority((isHostLast && excluding(contenders, HOST_ID)) || contenders);
const slotsOf = ({ turns }: BusContext): Slots => turns as Slots;
const targetOf = (context: BusContext): TargetTiming | undefined => context.targets?.[commandOf(context).disk];
const overheadNs = (context: BusContext, phase: Parameters<TargetTiming['overheadNs']>[0]): number =>
  targetOf(context)?.overheadNs(phase, commandOf(context)) ?? 0;

function dataNs(context: BusContext): number {
  const { request } = commandOf(context);
  const ownNs = Math.round(context.slowdown * context.timing.dataNs(request));
  const target = targetOf(context);
  return target === undefined ? ownNs : Math.max(ownNs, target.dataNs(request));
}

const failing = (command: Command, request: Request): Command =>
  command.request === request ? { ...command, failed: true } : command;

/** How long the transfer on the bus may go on from now. */
const allowedNs = (context: BusContext): number =>
  context.turns?.scheme === 'time-slice' ? context.turns.sliceNs : slotsOf(context).leftNs(commandOf(context).disk);

/**
 * One SCSI bus. The host wins it to send a command (and a WRITE's data), and the disk then disconnects. The disk wins
 * it later to send a READ's data and the status. Under `priority` and `round-robin` nobody is preempted. Under
 * `time-slice` and `tdm` (Reddy and Wyllie 1994, section 4.4) a transfer saves its data pointer when its turn is over,
 * and goes on at the disk's next turn. The host goes before all disks, unless it is set to be last. A disk with firmware keeps the
 * bus while it decodes a command, and starts on a WRITE before its data has come.
 */
export const scsiBus = setup({
  types: { context: {} as BusContext, input: {} as BusInput, events: {} as SpindleEvent, emitted: {} as Notice },
  guards: {
    isWanted: ({ context }) => context.contenders !== 0 || context.suspended.length > 0,
    byPriority: ({ context }) => context.turns === undefined,
    bySlots: ({ context }) => context.turns?.scheme === 'tdm',
    inSlices: ({ context }) => context.turns !== undefined && context.turns.scheme !== 'round-robin',
    hostWantsBus: ({ context }) => has(context.contenders, HOST_ID),
    slotIsWanted: ({ context }) => has(context.contenders, HOST_ID) || has(wanting(context), slotsOf(context).owner()),
    turnResumes: ({ context }) => has(withSuspended(0, context.suspended), context.turn),
    allDataIsSent: ({ context }) => context.leftNs === 0,
    ownsSlot: ({ context }) => allowedNs(context) > 0,
    hasDataIn: ({ context }) => commandOf(context).type === 'READ' && commandOf(context).failed !== true,
    targetDecodes: ({ context }) => targetOf(context)?.decodes === true,
    isSlowed: ({ context }) => context.slowdown !== 1,
    isWrite: ({ context }) => commandOf(context).type === 'WRITE',
  },
  actions: {
    addContender: assign({ contenders: ({ context }, id: number) => including(context.contenders, id) }),
    pickHighestPriority: assign({
      owner: ({ context }) => winnerByPriority(context),
      contenders: ({ context }) => excluding(context.contenders, winnerByPriority(context)),
    }),
    pickHost: assign({ owner: HOST_ID, contenders: ({ context }) => excluding(context.contenders, HOST_ID) }),
    passTurn: assign({ turn: ({ context }) => nextInTurn(wanting(context), context.turn) }),
    giveTurnToSlot: assign({ turn: ({ context }) => slotsOf(context).owner() }),
    pickDiskInTurn: assign({
      owner: ({ context }) => context.turn,
      contenders: ({ context }) => excluding(context.contenders, context.turn),
    }),
    measureData: assign({ leftNs: ({ context }) => dataNs(context) }),
    cutSlice: assign(({ context }) => {
      const sliceNs = Math.min(context.leftNs, allowedNs(context));
      return { sliceNs, leftNs: context.leftNs - sliceNs };
    }),
    suspend: assign({
      suspended: ({ context }) => {
        const command = commandOf(context);
        return appendForDisk(context.suspended, { disk: command.disk, command, leftNs: context.leftNs });
      },
    }),
    resume: assign(({ context: { suspended, turn } }) => {
      const { command, leftNs } = oldestOfDisk(suspended, turn);
      const owner = command.type === 'WRITE' ? HOST_ID : turn;
      return { command, leftNs, owner, suspended: removeOldestOfDisk(suspended, turn) };
    }),
    tellWinner: sendTo(({ context }) => entry(context.devices, context.owner ?? -1), { type: 'WON' }),
    connect: assign({ command: (_, command: Command) => command }),
    deliverCommand: sendTo(
      ({ context }) => entry(context.devices, commandOf(context).disk),
      ({ context }) => commandOf(context),
    ),
    deliverForDecoding: sendTo(
      ({ context }) => entry(context.devices, commandOf(context).disk),
      ({ context }) => ({ type: 'DECODE', command: commandOf(context) }),
    ),
    deliverData: sendTo(
      ({ context }) => entry(context.devices, commandOf(context).disk),
      ({ context }) => ({ type: 'DATA_RECEIVED', request: commandOf(context).request }),
    ),
    markFailed: assign({
      command: ({ context }, request: Request) => context.command && failing(context.command, request),
      suspended: ({ context }, request: Request) =>
        context.suspended.map((each) => ({ ...each, command: failing(each.command, request) })),
    }),
    deliverStatus: sendTo(
      ({ context }) => entry(context.devices, HOST_ID),
      ({ context }) => ({ type: 'STATUS', command: commandOf(context) }),
    ),
    disconnectDisk: sendTo(({ context }) => entry(context.devices, commandOf(context).disk), { type: 'DISCONNECTED' }),
    release: assign({ owner: null, command: null }),
    setSlowdown: assign({ slowdown: (_, factor: number) => factor }),
    dropEverything: assign({
      contenders: 0,
      owner: null,
      command: null,
      suspended: none(),
      resetNs: (_, durationNs: number) => durationNs,
    }),
    noteBusy: emit({ type: 'busy' }),
    noteIdle: emit({ type: 'idle' }),
    noteTransferred: emit(({ context }) => ({ type: 'transferred', request: commandOf(context).request })),
  },
  delays: {
    // Every device that asks by the end of the phase takes part, whatever order the requests came in.
    arbitrationTime: ({ context }) => context.timing.arbitrationNs + LAST_IN_ITS_INSTANT,
    selectionTime: ({ context }) => context.timing.selectionNs,
    reselectionTime: ({ context }) => context.timing.reselectionNs + overheadNs(context, 'reselection'),
    // The disk's own overhead is paid once for a transfer. Paid at each slice, it could fill every slot.
    resumptionTime: ({ context }) => context.timing.reselectionNs,
    commandTime: ({ context }) => context.timing.commandNs,
    dataTime: ({ context }) => dataNs(context),
    sliceTime: ({ context }) => context.sliceNs,
    timeToSlot: ({ context }) => slotsOf(context).untilNs(wanting(context)),
    resetTime: ({ context }) => context.resetNs,
    statusTime: ({ context }) => context.timing.statusNs + overheadNs(context, 'status'),
    messageTime: ({ context }) => context.timing.messageNs,
    disconnectTime: ({ context }) => context.timing.messageNs + overheadNs(context, 'disconnect'),
  },
}).createMachine({
  id: 'bus',
  meta: actsAs<BusContext>(BUS),
  context: ({ input }) => ({
    ...input,
    contenders: 0,
    owner: null,
    command: null,
    slowdown: 1,
    resetNs: 0,
    turn: 15,
    suspended: none(),
    sliceNs: 0,
    leftNs: 0,
  }),
  type: 'parallel',
  states: {
    phase: {
      on: {
        ARBITRATE: { actions: { type: 'addContender', params: ({ event }) => event.id } },
        MEDIUM_ERROR: { actions: { type: 'markFailed', params: ({ event }) => event.request } },
        RESET: { target: '.reset', actions: { type: 'dropEverything', params: ({ event }) => event.durationNs } },
      },
      initial: 'busFree',
      states: {
        busFree: {
          always: [
            { guard: and(['isWanted', 'byPriority']), target: 'arbitration', actions: 'noteBusy' },
            { guard: and(['isWanted', not('bySlots')]), target: 'roundRobin', actions: 'noteBusy' },
            { guard: and(['isWanted', 'slotIsWanted']), target: 'inSlot', actions: ['giveTurnToSlot', 'noteBusy'] },
            { guard: 'isWanted', target: 'awaitingSlot' },
          ],
        },
        arbitration: {
          after: { arbitrationTime: { target: 'won', actions: ['pickHighestPriority', 'tellWinner'] } },
        },
        roundRobin: {
          after: {
            arbitrationTime: [
              { guard: 'hostWantsBus', target: 'won', actions: ['pickHost', 'tellWinner'] },
              { target: 'turnBegins', actions: 'passTurn' },
            ],
          },
        },
        awaitingSlot: {
          on: { ARBITRATE: { target: 'busFree', actions: { type: 'addContender', params: ({ event }) => event.id } } },
          after: { timeToSlot: 'busFree' },
        },
        inSlot: {
          after: {
            arbitrationTime: [
              { guard: 'hostWantsBus', target: 'won', actions: ['pickHost', 'tellWinner'] },
              { target: 'turnBegins' },
            ],
          },
        },
        turnBegins: {
          always: [
            { guard: 'turnResumes', target: 'resumption', actions: 'resume' },
            { target: 'won', actions: ['pickDiskInTurn', 'tellWinner'] },
          ],
        },
        won: {
          on: {
            SELECT: { target: 'selection', actions: { type: 'connect', params: ({ event }) => event.command } },
            RESELECT: { target: 'reselection', actions: { type: 'connect', params: ({ event }) => event.command } },
          },
        },
        selection: { after: { selectionTime: 'command' } },
        command: {
          after: {
            commandTime: [
              { guard: 'targetDecodes', target: 'decoding', actions: 'deliverForDecoding' },
              { guard: and(['isWrite', 'inSlices']), target: 'slice', actions: 'measureData' },
              { guard: 'isWrite', target: 'dataOut' },
              { target: 'message.disconnect' },
            ],
          },
        },
        decoding: {
          on: {
            DECODED: [
              { guard: and(['isWrite', 'inSlices']), target: 'slice', actions: 'measureData' },
              { guard: 'isWrite', target: 'dataOut' },
              { target: 'message.decoded' },
            ],
          },
        },
        dataOut: { after: { dataTime: { target: 'dataSent', actions: 'noteTransferred' } } },
        dataSent: {
          always: [
            { guard: 'targetDecodes', target: 'message.decoded', actions: 'deliverData' },
            { target: 'message.disconnect' },
          ],
        },
        reselection: {
          after: {
            reselectionTime: [
              { guard: and(['inSlices', 'hasDataIn']), target: 'slice', actions: 'measureData' },
              { guard: 'hasDataIn', target: 'dataIn' },
              { target: 'status' },
            ],
          },
        },
        dataIn: { after: { dataTime: { target: 'status', actions: 'noteTransferred' } } },
        resumption: { after: { resumptionTime: 'slice' } },
        slice: {
          entry: 'cutSlice',
          after: {
            sliceTime: [
              { guard: and(['allDataIsSent', 'isWrite']), target: 'dataSent', actions: 'noteTransferred' },
              { guard: 'allDataIsSent', target: 'status', actions: 'noteTransferred' },
              { guard: and([not('bySlots'), not('isWanted')]), target: 'slice', reenter: true },
              { guard: and(['bySlots', 'ownsSlot', not('hostWantsBus')]), target: 'slice', reenter: true },
              { target: 'message.saveDataPointer' },
            ],
          },
        },
        status: { after: { statusTime: 'message.commandComplete' } },
        message: {
          initial: 'disconnect',
          states: {
            disconnect: {
              after: {
                messageTime: { target: '#bus.phase.busFree', actions: ['deliverCommand', 'release', 'noteIdle'] },
              },
            },
            decoded: { after: { disconnectTime: { target: '#bus.phase.busFree', actions: ['release', 'noteIdle'] } } },
            saveDataPointer: {
              after: { messageTime: { target: '#bus.phase.busFree', actions: ['suspend', 'release', 'noteIdle'] } },
            },
            commandComplete: {
              after: {
                messageTime: {
                  target: '#bus.phase.busFree',
                  actions: ['disconnectDisk', 'deliverStatus', 'release', 'noteIdle'],
                },
              },
            },
          },
        },
        reset: { entry: 'noteBusy', after: { resetTime: { target: 'busFree', actions: 'noteIdle' } } },
      },
    },
    speed: {
      on: { SLOW: { target: '.changing', actions: { type: 'setSlowdown', params: ({ event }) => event.factor } } },
      initial: 'full',
      states: { full: {}, slow: {}, changing: { always: [{ guard: 'isSlowed', target: 'slow' }, { target: 'full' }] } },
    },
  },
});
