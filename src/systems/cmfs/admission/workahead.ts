import { list, section, whole } from '../../../common/fields.ts';
import { grouped } from '../../../common/printable.ts';
import { NS_PER_MS, NS_PER_S, rate, size, time } from '../../../common/units.ts';
import { admissionTest, isRefusal, type Refusal } from '../../../model/admission/verdict.ts';
import { bestSlackNs, workaheadOf } from './slack.ts';
import { allot, minimalWas, type Demand } from './was.ts';

const MAX_SESSIONS = 100_000;
const MAX_SHOWN_SESSIONS = 12;
const GEOMETRY = ['rotation', 'trackSeek', 'blocksPerCylinder'] as const;

export type WorkaheadVerdict =
  | {
      readonly admitted: true;
      /** M, in the order of the input. */
      readonly blocks: readonly number[];
      /** L. */
      readonly cycleMs: number;
      readonly neededBytes: number;
      /** B, in the order of the input. */
      readonly fifoBytes: readonly number[];
      /** H with every FIFO full; null with no session. */
      readonly bufferSlackMs: number | null;
    }
  | { readonly admitted: false; readonly refusal: Refusal };

export const cushion = size('1 TiB', '0 B').prefault('0 B');

const keys = {
  blockSize: size(),
  buffer: size('1 TiB'),
  disk: section({
    maxSeek: time(),
    transferRate: rate(),
    rotation: time().optional(),
    trackSeek: time().optional(),
    blocksPerCylinder: whole(1, 1e12).optional(),
  }),
  sessions: list(section({ rate: rate(), cushion }), MAX_SESSIONS),
};

function listed(counts: readonly number[]): string {
  if (counts.length > 1 && counts.every((count) => count === counts[0])) return `${grouped(counts[0]!)} each`;
  const more = counts.length - MAX_SHOWN_SESSIONS;
  return counts.slice(0, MAX_SHOWN_SESSIONS).map(grouped).join('; ') + (more > 0 ? ` and ${grouped(more)} more` : '');
}

export const workahead = admissionTest<typeof keys, WorkaheadVerdict>({
  summary: 'CMFS: is there a workahead-augmenting set that fits the buffer? (Anderson, Osawa and Govindan 1991)',
  keys,
  decide({ blockSize: blockBytes, buffer, disk, sessions }, refuse) {
    const missing = GEOMETRY.filter((key) => disk[key] === undefined);
    if (missing.length > 0 && missing.length < GEOMETRY.length) {
      throw refuse(['disk'], `has no ${missing.join(' or ')}. Give all of ${GEOMETRY.join(', ')}, or none`);
    }
    const { maxSeek, transferRate, rotation = 0, trackSeek = 0, blocksPerCylinder = 1 } = disk;
    const transferNs = (blocks: number): number => (blocks * blockBytes * NS_PER_S) / transferRate;
    const onDisk = {
      blockBytes,
      isWrite: false,
      blockNs: transferNs(1) + trackSeek / blocksPerCylinder,
      // Far beyond any buffer, and still exact in a double.
      maxBlocks: Math.floor(2 ** 52 / blockBytes),
      // Eq. 16.
      boundNs: (blocks: number) =>
        maxSeek + transferNs(blocks) + Math.ceil(blocks / blocksPerCylinder) * trackSeek + 2 * rotation,
    };

    const kinds = new Map<string, Demand>();
    const mix = new Map<Demand, number>();
    const demands = sessions.map((session) => {
      const key = `${session.rate} ${session.cushion}`;
      const demand = kinds.get(key) ?? { rate: session.rate, cushionBytes: session.cushion, ...onDisk };
      kinds.set(key, demand);
      mix.set(demand, (mix.get(demand) ?? 0) + 1);
      return demand;
    });
    const was = minimalWas(mix, buffer);
    if (isRefusal(was)) return { admitted: false, refusal: was };

    const fifos = allot(mix, was, buffer);
    const full = demands.map((demand) => ({
      workaheadNs: workaheadOf(demand, fifos.get(demand)!),
      operationNs: demand.boundNs(was.blocks.get(demand)!),
    }));
    return {
      admitted: true,
      blocks: demands.map((demand) => was.blocks.get(demand)!),
      cycleMs: was.cycleNs / NS_PER_MS,
      neededBytes: was.neededBytes,
      fifoBytes: demands.map((demand) => fifos.get(demand)!),
      bufferSlackMs: full.length > 0 ? bestSlackNs(full) / NS_PER_MS : null,
    };
  },
  rows(verdict) {
    if (!verdict.admitted || verdict.bufferSlackMs === null) return [];
    return [
      ['Blocks a cycle', listed(verdict.blocks)],
      ['Longest cycle', `${verdict.cycleMs.toFixed(3)} ms`],
      ['Buffer needed', `${grouped(verdict.neededBytes)} bytes`],
      ['FIFO bytes', listed(verdict.fifoBytes)],
      ['Slack when full', `${verdict.bufferSlackMs.toFixed(3)} ms`],
    ];
  },
});
