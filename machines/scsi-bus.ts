import { assign, emit, sendTo, setup } from 'xstate';
import { entry } from './lists.ts';
import { excluding, highestPriority, HOST_ID, including, type IdSet } from './scsi-ids.ts';
import {
  LAST_IN_ITS_INSTANT,
  type Command,
  type Notice,
  type Peer,
  type Request,
  type SpindleEvent,
} from './vocabulary.ts';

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
}

export interface BusContext extends BusInput {
  readonly contenders: IdSet;
  /** The SCSI id that won the bus, until the bus is free again. */
  readonly owner: number | null;
  readonly command: Command | null;
  /** How many times longer data takes. */
  readonly slowdown: number;
  readonly resetNs: number;
}

function commandOf({ command }: BusContext): Command {
  if (command === null) throw new Error('the bus carries no command');
  return command;
}

/**
 * One SCSI bus. The host wins it to send a command (and a WRITE's data), and the disk then disconnects. The disk wins
 * it later to send a READ's data and the status. Nobody is preempted.
 */
export const scsiBus = setup({
  types: { context: {} as BusContext, input: {} as BusInput, events: {} as SpindleEvent, emitted: {} as Notice },
  guards: {
    isWanted: ({ context }) => context.contenders !== 0,
    hasDataIn: ({ context }) => commandOf(context).type === 'READ' && commandOf(context).failed !== true,
    isSlowed: ({ context }) => context.slowdown !== 1,
    isWrite: ({ context }) => commandOf(context).type === 'WRITE',
  },
  actions: {
    addContender: assign({ contenders: ({ context }, id: number) => including(context.contenders, id) }),
    pickHighestPriority: assign({
      owner: ({ context }) => highestPriority(context.contenders),
      contenders: ({ context }) => excluding(context.contenders, highestPriority(context.contenders)),
    }),
    tellWinner: sendTo(({ context }) => entry(context.devices, context.owner ?? -1), { type: 'WON' }),
    connect: assign({ command: (_, command: Command) => command }),
    deliverCommand: sendTo(
      ({ context }) => entry(context.devices, commandOf(context).disk),
      ({ context }) => commandOf(context),
    ),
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
    reselectionTime: ({ context }) => context.timing.reselectionNs,
    commandTime: ({ context }) => context.timing.commandNs,
    dataTime: ({ context }) => Math.round(context.slowdown * context.timing.dataNs(commandOf(context).request)),
    resetTime: ({ context }) => context.resetNs,
    statusTime: ({ context }) => context.timing.statusNs,
    messageTime: ({ context }) => context.timing.messageNs,
  },
}).createMachine({
  id: 'bus',
  context: ({ input }) => ({ ...input, contenders: 0, owner: null, command: null, slowdown: 1, resetNs: 0 }),
  type: 'parallel',
  states: {
    phase: {
      on: {
        ARBITRATE: { actions: { type: 'addContender', params: ({ event }) => event.id } },
        RESET: { target: '.reset', actions: { type: 'dropEverything', params: ({ event }) => event.durationNs } },
      },
      initial: 'busFree',
      states: {
        busFree: {
          always: { guard: 'isWanted', target: 'arbitration', actions: 'noteBusy' },
        },
        arbitration: {
          after: { arbitrationTime: { target: 'won', actions: ['pickHighestPriority', 'tellWinner'] } },
        },
        won: {
          on: {
            SELECT: { target: 'selection', actions: { type: 'connect', params: ({ event }) => event.command } },
            RESELECT: { target: 'reselection', actions: { type: 'connect', params: ({ event }) => event.command } },
          },
        },
        selection: { after: { selectionTime: 'command' } },
        command: {
          after: { commandTime: [{ guard: 'isWrite', target: 'dataOut' }, { target: 'message.disconnect' }] },
        },
        dataOut: { after: { dataTime: { target: 'message.disconnect', actions: 'noteTransferred' } } },
        reselection: {
          after: { reselectionTime: [{ guard: 'hasDataIn', target: 'dataIn' }, { target: 'status' }] },
        },
        dataIn: { after: { dataTime: { target: 'status', actions: 'noteTransferred' } } },
        status: { after: { statusTime: 'message.commandComplete' } },
        message: {
          initial: 'disconnect',
          states: {
            disconnect: {
              after: {
                messageTime: { target: '#bus.phase.busFree', actions: ['deliverCommand', 'release', 'noteIdle'] },
              },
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
