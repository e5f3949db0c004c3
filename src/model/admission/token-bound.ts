import { commandTenureNs, longestRunNs, statusTenureNs, timesOf } from '../server/channel-times.ts';
import type { ChannelSettings, Largest } from '../server/description.ts';

// What the model checker proves of read tokens with one request at a disk, even if the host is slow and transfers are short.
// test/check/time-bounds.test.ts holds this file to the checker's own bounds.

export const MAX_PROVEN_DISKS = 4;

/** Why the checker's verdicts do not cover a channel with tokens, if they do not. */
export function unprovenCase(channels: ChannelSettings, disks: number, { writeBytes }: Largest): string | undefined {
  const { access, tokens, arbitration, hostPriority } = channels;
  if (writeBytes > 0) return 'with writes, which need no token';
  if (tokens > 2) return 'with more than two tokens';
  if (tokens === 2 && access === 'read-tokens' && disks > 2)
    return 'with two tokens, which can starve a status. fair-tokens has one';
  if (disks > MAX_PROVEN_DISKS) return `on more than ${MAX_PROVEN_DISKS} disks`;
  if (arbitration !== 'priority' || hostPriority !== 'highest') return 'but under fixed priority with the host first';
  const hasLongGap = timesOf(channels).readGapNs > longestRunNs(channels, disks, tokens);
  return hasLongGap ? undefined : 'with a READ gap that commands and statuses can fill';
}

/** From the end of a read's fetch to the start of its transfer. `dataNs` is that of the largest read on the bus. */
export function tokenWaitNs(channels: ChannelSettings, disks: number, dataNs: number): number {
  const { timing, hostLatencyNs, readGapNs } = timesOf(channels);
  const exchangesNs = 2 * (commandTenureNs(timing) + statusTenureNs(timing) + hostLatencyNs);
  // So many other reads may use the bus meanwhile, each with its gap exposed. Every disk may also be partway through its exchanges.
  const reads = channels.tokens === 1 ? 2 * disks - 1 : 4 * disks - 1;
  return reads * (exchangesNs + readGapNs + dataNs) + (disks + 1) * exchangesNs + readGapNs;
}
