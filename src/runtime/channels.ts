import type { BusTiming, Mechanics } from '../../machines/index.ts';
import { NS_PER_S } from '../common/units.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Settings } from '../config/schema.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { randomStream } from '../kernel/random.ts';
import type { DiskRequest } from '../model/io/request.ts';
import type { RunningSystem } from '../systems/system.ts';
import { spawnChannel, type Channel, type ChannelSpec, type Machines } from './channel.ts';
import { plainSchedulers } from './plain-schedulers.ts';
import { turnsOf } from './turns.ts';

type ChannelTimes = Pick<ChannelSpec, 'timing' | 'hostLatencyNs' | 'readGapNs'>;

/** An unlimited channel takes no time at all, whatever its other keys say. */
export function timesOf({ rate, timing, hostLatency, readGap }: Settings['channels']): ChannelTimes {
  const ns = (timeNs: number): number => (rate === Infinity ? 0 : timeNs);
  const overheadNs = ns(timing.dataOverhead);
  const bus: BusTiming = {
    arbitrationNs: ns(timing.arbitration),
    selectionNs: ns(timing.selection),
    reselectionNs: ns(timing.reselection),
    commandNs: ns(timing.command),
    statusNs: ns(timing.status),
    messageNs: ns(timing.message),
    dataNs: ({ bytes }: DiskRequest) => overheadNs + Math.round((bytes * NS_PER_S) / rate),
  };
  return { timing: bus, hostLatencyNs: ns(hostLatency), readGapNs: ns(readGap) };
}

/** The READ gap and the data overhead stand for a controller's work, which a drive with firmware times for itself. */
const withoutStandIns = (channels: Settings['channels']): Settings['channels'] => ({
  ...channels,
  readGap: 0,
  timing: { ...channels.timing, dataOverhead: 0 },
});

export function spawnChannels(
  kernel: Kernel,
  machines: Machines,
  plan: ResolvedScenario,
  system?: RunningSystem,
): Channel[] {
  const { settings, drive, segments, maxOutstanding } = plan;
  const mechanics: Mechanics[] = [];
  const times = timesOf(drive.firmware ? withoutStandIns(settings.channels) : settings.channels);
  const common = {
    disks: settings.disks.perChannel,
    access: settings.channels.access,
    tokens: settings.channels.tokens,
    maxOutstanding,
    segments,
    ...times,
    isHostLast: settings.channels.hostPriority === 'lowest',
    turns: turnsOf(kernel, settings),
    ...plainSchedulers(kernel, machines, plan, mechanics, times.timing),
    scheduler: system?.scheduler.bind(system),
    createMechanics(actor: string, diskIndex: number): Mechanics {
      const own = drive.createMechanics(kernel, randomStream(settings.seed, actor), settings.disks.arm, (request) =>
        times.timing.dataNs(request),
      );
      const wrapped = system?.mechanics?.(diskIndex, own);
      return (mechanics[diskIndex] = wrapped ? Object.assign(wrapped, { electronics: own.electronics }) : own);
    },
  };
  return Array.from({ length: settings.channels.count }, (_, channel) =>
    spawnChannel(kernel, machines, { ...common, channel }),
  );
}
