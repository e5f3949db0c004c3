import type { BusTiming, Mechanics, QueueRules } from '../../machines/index.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { randomStream } from '../kernel/random.ts';
import type { Disk } from '../model/drives/disk.ts';
import { ShortestPositioning } from '../model/drives/queue-rules.ts';
import type { DiskRequest } from '../model/io/operation.ts';
import { timesOf, type ChannelTimes } from '../model/server/channel-times.ts';
import type { ChannelSettings } from '../model/server/description.ts';
import type { Machines } from '../systems/index.ts';
import type { RunningSystem } from '../systems/system.ts';
import { spawnChannel, type Channel, type DiskSpec } from './channel.ts';
import { plainSchedulers } from './plain-schedulers.ts';
import { turnsOf } from './turns.ts';

/** The READ gap and the data overhead stand for a controller's work, which a drive with firmware times for itself. */
const withoutStandIns = (channels: ChannelSettings): ChannelSettings => ({
  ...channels,
  readGap: 0,
  timing: { ...channels.timing, dataOverhead: 0 },
});

/** The bus's times for all the disks of a server. Only those of the data and the READ gap can differ by disk. */
function busTimes({ settings, disks }: ResolvedScenario): { timing: BusTiming; timesOn: (disk: Disk) => ChannelTimes } {
  const [plain, withFirmware] = [timesOf(settings.channels), timesOf(withoutStandIns(settings.channels))];
  const timesOn = ({ drive }: Disk): ChannelTimes => (drive.firmware ? withFirmware : plain);
  const first = timesOn(disks[0]!);
  if (disks.every((disk) => timesOn(disk) === first)) return { timing: first.timing, timesOn };
  const dataNs = (request: DiskRequest): number => timesOn(disks[request.diskIndex]!).timing.dataNs(request);
  return { timing: { ...plain.timing, dataNs }, timesOn };
}

export function spawnChannels(
  kernel: Kernel,
  machines: Machines,
  resolved: ResolvedScenario,
  system?: RunningSystem,
): Channel[] {
  const { seed, channels } = resolved.settings;
  const { timing, timesOn } = busTimes(resolved);
  const mechanics: Mechanics[] = [];
  const spawnScheduler = system?.spawnScheduler ?? plainSchedulers(kernel, machines, resolved, mechanics, timing);
  const specOf = (disk: Disk): DiskSpec => ({
    id: disk.id,
    maxOutstanding: disk.maxOutstanding,
    segments: disk.segments,
    waitsForSegments: true,
    readGapNs: timesOn(disk).readGapNs,
    spawnScheduler: (address, wiring) => spawnScheduler(address, wiring, disk),
    ...(disk.queue &&
      !disk.drive.isArmless && {
        createQueueRules: (own: Mechanics): QueueRules => new ShortestPositioning(disk.drive, disk.queue!, own, kernel),
      }),
    isParallel: disk.drive.isPipelined === true && (disk.queue?.depth ?? 1) > 1,
    createMechanics(actor): Mechanics {
      const own = disk.drive.createMechanics(kernel, randomStream(seed, actor), disk.startCylinder, (request) =>
        timing.dataNs(request),
      );
      const wrapped = system?.mechanics?.(disk, own);
      return (mechanics[disk.index] = wrapped ? Object.assign(wrapped, { electronics: own.electronics }) : own);
    },
  });
  return resolved.channels.map((disks, channel) =>
    spawnChannel(kernel, machines, {
      channel,
      disks: disks.map(specOf),
      access: channels.access,
      protocol: resolved.protocol,
      tokens: channels.tokens,
      quota: channels.quota,
      hostLatencyNs: timesOn(disks[0]!).hostLatencyNs,
      timing,
      turns: turnsOf(
        kernel,
        channels,
        disks.map(({ id }) => id),
      ),
      isHostLast: channels.hostPriority === 'lowest',
    }),
  );
}
