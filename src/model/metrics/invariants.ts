import type {
  AdapterContext,
  BusContext,
  Command,
  ControllerContext,
  MechanismContext,
  SchedulerContext,
  TokenContext,
} from '../../../machines/index.ts';
import type { ActorState } from '../../kernel/actor.ts';

export interface DiskState {
  /** The SCSI id. */
  readonly id: number;
  readonly scheduler: ActorState<SchedulerContext>;
  readonly controller: ActorState<ControllerContext>;
  readonly mechanism: ActorState<MechanismContext>;
  readonly maxOutstanding: number;
  readonly segments: number;
}

/** The actors of one channel, and the limits that they must keep. */
export interface ChannelState {
  readonly bus: ActorState<BusContext>;
  readonly adapter: ActorState<AdapterContext>;
  readonly tokens: readonly ActorState<TokenContext>[];
  /** A user's own. Spindle reads nothing of it, but the user's properties and scripts may. */
  readonly protocol?: ActorState;
  readonly disks: readonly DiskState[];
  /** The most that any of its disks has. */
  readonly maxOutstanding: number;
  readonly segments: number;
}

function countOf(type: Command['type'], commands: readonly Command[]): number {
  let count = 0;
  for (const command of commands) if (command.type === type) count++;
  return count;
}

/** READs between the host's decision to send them and its reaction to their status, wherever they are. */
function readsInFlight({ adapter, bus, disks }: ChannelState): number {
  let reads = countOf('READ', adapter.context.commands) + countOf('READ', adapter.context.statuses);
  // A disk with firmware has a decoded command while the bus still carries it.
  if (bus.context.command?.type === 'READ' && !bus.isIn('phase.message.decoded')) reads++;
  for (const { command } of bus.context.suspended) if (command.type === 'READ') reads++;
  for (const { controller } of disks) {
    const { inGap, pastGap, transfers } = controller.context;
    reads += inGap.length + pastGap.length + transfers.length;
  }
  return reads;
}

/** A READ that was suspended between two slices keeps its disk connected. A WRITE is the host's. */
const holdsBus = ({ owner, suspended }: BusContext, id: number): boolean =>
  owner === id || suspended.some(({ disk, command }) => disk === id && command.type === 'READ');

/**
 * What must be true of a channel whenever no send is in the queue. The simulator and the model checker both use these.
 * They compare actors with one another, so that a mistake in one chart cannot vouch for itself.
 */
const CHANNEL_INVARIANTS: readonly (readonly [string, (channel: ChannelState) => boolean])[] = [
  [
    'one bus owner',
    ({ bus, disks }) =>
      disks.every(({ id, controller }) => controller.isIn('link.connected') === holdsBus(bus.context, id)),
  ],
  [
    'tokens conserved',
    (channel) => {
      const { tokens, adapter } = channel;
      if (tokens.length === 0) return true;
      let idle = 0;
      for (const token of tokens) if (token.isIn('idle')) idle++;
      return idle === adapter.context.idleTokens.length && idle + readsInFlight(channel) === tokens.length;
    },
  ],
  [
    'outstanding within its limit',
    (channel) =>
      channel.disks.every(
        ({ scheduler: { context }, maxOutstanding }) => context.outstanding.length <= maxOutstanding,
      ) &&
      // A user's own adapter may have no PF_Q.
      (channel.adapter.context.pfDone?.length ?? 0) <= channel.disks.length * channel.maxOutstanding,
  ],
  [
    'no segment overwritten',
    ({ disks }) => disks.every(({ controller, segments }) => controller.context.segmentsInUse <= segments),
  ],
];

/** The name of the first invariant that does not hold. */
export function brokenInvariant(channel: ChannelState): string | undefined {
  for (const [name, holds] of CHANNEL_INVARIANTS) if (!holds(channel)) return name;
  return undefined;
}
