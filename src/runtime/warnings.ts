import { awaitsProtocol } from '../../machines/host/protocol.ts';
import { counted } from '../common/table.ts';
import { NS_PER_S } from '../common/units.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { DiskRequest } from '../model/io/operation.ts';
import type { ChannelState } from '../model/metrics/invariants.ts';
import { changedCharts, chartWarnings } from '../script/parts/own-charts.ts';

/** What is doubtful in the charts that a user has given, and those that this server has no use for. */
export function machineWarnings(given: object, kernel: Kernel): string[] {
  const changed = changedCharts(given);
  if (changed.length === 0) return [];
  const running = new Set(kernel.liveActors().map(({ machine }) => machine));
  const unused = changed.filter(([, chart]) => !running.has(chart));
  return [
    ...chartWarnings(given),
    ...unused.map(([name]) => `the chart ${name} was given, but no actor of this server runs it.`),
  ];
}

/** A protocol that has stopped gives a run with no error, and with figures that look like overload or like no load. */
export function protocolWarnings(name: string, channels: readonly ChannelState[], nowNs: number): string[] {
  const isOld = (request: unknown): boolean => nowNs - (request as DiskRequest).issuedNs > NS_PER_S;
  const index = channels.findIndex(({ adapter: { context } }) => {
    const reads = context.delegated ?? [];
    return reads.every(awaitsProtocol) && reads.some(({ request }) => isOld(request));
  });
  if (index < 0) return [];
  const held = counted(channels[index]!.adapter.context.delegated!.length, 'read');
  return [
    `the protocol "${name}" may have stopped, or be far behind. On channel ${index} it holds ${held}, the oldest over a second old, and has no command at any disk. "spindle check" can show how that comes about.`,
  ];
}
