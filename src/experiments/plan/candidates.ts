import type { Access } from '../../../machines/host/adapter-context.ts';
import { exactSize, MIB } from '../../common/quantities.ts';
import { NS_PER_S } from '../../common/units.ts';
import { hasBuffer, type Demand } from '../trials/demand.ts';
import type { Changes } from '../trials/recipe.ts';
import type { Offer, Problem } from './problem.ts';

/** Servers that differ only in how much they have of each thing. */
export interface Family {
  readonly offer: Offer;
  readonly blockBytes: number;
  readonly policy: string;
  readonly access: Access;
  readonly demand: Demand;
  /** No fewer disks can carry the streams. */
  readonly leastDisks: number;
}

export interface Candidate {
  readonly family: Family;
  readonly channels: number;
  readonly perChannel: number;
  readonly bufferBlocks: number;
  readonly disks: number;
  readonly memoryBytes: number;
  readonly startupNs: number;
  readonly cost: number;
  /** A guess at how busy its disks or its channels would be. */
  readonly strain: number;
}

/** Sheds the error of binary fractions, so that equal costs tie. */
const tidy = (amount: number): number => Number(amount.toPrecision(13));

export function costsOf(
  { prices }: Problem,
  { family, disks, channels, memoryBytes }: Pick<Candidate, 'family' | 'disks' | 'channels' | 'memoryBytes'>,
): { disks: number; channels: number; memory: number } {
  return {
    disks: tidy(disks * family.offer.price),
    channels: tidy(channels * prices.channel),
    memory: tidy((memoryBytes / MIB) * prices.memory),
  };
}

/** Every server, the cheapest first. A tie goes to the one with less hardware, and then to the choice listed first. */
export function candidatesOf(problem: Problem): Candidate[] {
  const { choices, offers, demands, prices, resolved } = problem;
  const candidates: Candidate[] = [];
  for (const [blockBytes, demand] of demands) {
    const startups = choices.bufferBlocks.map((blocks) => demand.startupNs(blocks));
    const busyChannels = demand.bytesPerSecond / resolved.settings.channels.rate;
    for (const offer of offers) {
      const [leastDisks, likelyDisks] = [demand.leastDisks(offer.drive), demand.likelyDisks(offer.drive)];
      const families = choices.policies.flatMap((policy) =>
        choices.accesses.map((access): Family => ({ offer, blockBytes, policy, access, demand, leastDisks })),
      );
      for (const channels of choices.channels) {
        for (const perChannel of choices.perChannel) {
          const disks = channels * perChannel;
          const strain = Math.max(likelyDisks / disks, busyChannels / channels);
          choices.bufferBlocks.forEach((bufferBlocks, at) => {
            const memoryBytes = bufferBlocks * demand.bytesPerBufferBlock;
            const startupNs = startups[at]!;
            const cost = tidy(disks * offer.price + channels * prices.channel + (memoryBytes / MIB) * prices.memory);
            for (const family of families) {
              candidates.push({
                family,
                channels,
                perChannel,
                bufferBlocks,
                disks,
                memoryBytes,
                startupNs,
                cost,
                strain,
              });
            }
          });
        }
      }
    }
  }
  return candidates.sort(
    (a, b) => a.cost - b.cost || a.disks - b.disks || a.channels - b.channels || a.memoryBytes - b.memoryBytes,
  );
}

/**
 * Streams start with full buffers, so a server that is short by a share s of its load misses nothing until 1/s times
 * their lead has passed. A run of fixed length would therefore favour deep buffers on too few disks.
 */
export function runNsOf({ resolved, planning }: Problem, { startupNs }: Candidate): number {
  const { duration, warmup } = resolved.settings;
  const neededNs = warmup + planning.outlast * startupNs;
  return neededNs <= duration ? duration : Math.ceil(neededNs / NS_PER_S) * NS_PER_S;
}

/** What makes its offer's scenario into this server. */
export function changesFor(problem: Problem, candidate: Candidate): Changes {
  const { family, channels, perChannel, bufferBlocks } = candidate;
  const runNs = runNsOf(problem, candidate);
  const buffers = family.demand.groups.flatMap((resolved, group) =>
    hasBuffer(resolved) ? [[`streams.${group}.buffer`, exactSize(bufferBlocks * resolved.blockBytes)]] : [],
  );
  return {
    ...(runNs > problem.resolved.settings.duration && { duration: `${runNs / NS_PER_S} s` }),
    'channels.count': channels,
    'channels.access': family.access,
    'disks.perChannel': perChannel,
    'scheduler.policy': family.policy,
    'layout.blockSize': exactSize(family.blockBytes),
    ...Object.fromEntries(buffers),
  };
}
