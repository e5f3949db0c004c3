// The paper's Claims 7 and 8, against searches that share nothing with the algorithms.
import { below, randomStream, type Random } from '../../../kernel/random.ts';
import { slackNs, sortByWorkahead, type Turn } from '../../../systems/cmfs/admission/slack.ts';
import { decide } from './analysis.ts';

/** Blocks of 1 kB that take 1 ms, and rates in kB/s, keep the search in whole numbers, with many ties. */
interface SmallDisk {
  readonly seekMs: number;
  readonly trackSeekMs: number;
  readonly blocksPerCylinder: number;
  readonly bufferBlocks: number;
  readonly sessions: readonly { readonly rate: number; readonly cushionBlocks: number }[];
}

interface Trial<Input, Answer> {
  readonly input: Input;
  readonly computed: Answer;
  readonly searched: Answer;
}

const RATES = [10, 40, 50, 100, 125, 200, 250];

const wholeBetween = (random: Random, min: number, max: number): number => min + below(random, max - min + 1);

const smallDisk = (random: Random): SmallDisk => ({
  seekMs: wholeBetween(random, 0, 8),
  trackSeekMs: wholeBetween(random, 0, 2),
  blocksPerCylinder: wholeBetween(random, 2, 6),
  bufferBlocks: wholeBetween(random, 2, 26),
  sessions: Array.from({ length: wholeBetween(random, 1, 3) }, () => ({
    rate: RATES[below(random, RATES.length)]!,
    cushionBlocks: wholeBetween(random, 0, 2),
  })),
});

/** Each session's least M over all the feasible workahead-augmenting sets, if there is one. */
function searchedBlocks(disk: SmallDisk): number[] | undefined {
  const { seekMs, trackSeekMs, blocksPerCylinder, bufferBlocks, sessions } = disk;
  const counts = Array.from({ length: bufferBlocks }, (_, index) => index + 1);
  const feasible = sessions
    .reduce<number[][]>((sets) => sets.flatMap((set) => counts.map((count) => [...set, count])), [[]])
    .filter((set) => {
      const cycleMs = set.reduce((sum, n) => sum + seekMs + n + Math.ceil(n / blocksPerCylinder) * trackSeekMs, 0);
      const needed = set.reduce((sum, n, index) => sum + n + 1 + sessions[index]!.cushionBlocks, 0);
      return needed <= bufferBlocks && set.every((n, index) => 1000 * n > sessions[index]!.rate * cycleMs);
    });
  return feasible.length > 0 ? sessions.map((_, index) => Math.min(...feasible.map((set) => set[index]!))) : undefined;
}

function computedBlocks(disk: SmallDisk): readonly number[] | undefined {
  const { seekMs, trackSeekMs, blocksPerCylinder, bufferBlocks, sessions } = disk;
  const verdict = decide({
    blockSize: '1 kB',
    buffer: `${bufferBlocks} kB`,
    disk: {
      maxSeek: `${seekMs} ms`,
      transferRate: '1 MB/s',
      rotation: '0 s',
      trackSeek: `${trackSeekMs} ms`,
      blocksPerCylinder,
    },
    sessions: sessions.map(({ rate, cushionBlocks }) => ({ rate: `${rate} kB/s`, cushion: `${cushionBlocks} kB` })),
  });
  return verdict.admitted ? verdict.blocks : undefined;
}

/** Seeded small disks, each with the minimal set by the acceptance test and by search. */
export function minimalSetTrials(count: number): Trial<SmallDisk, readonly number[] | undefined>[] {
  const random = randomStream(1991, 'minimal set');
  return Array.from({ length: count }, () => {
    const disk = smallDisk(random);
    return { input: disk, computed: computedBlocks(disk), searched: searchedBlocks(disk) };
  });
}

const ordersOf = (turns: readonly Turn[]): Turn[][] =>
  turns.length === 0
    ? [[]]
    : turns.flatMap((turn, at) => ordersOf(turns.toSpliced(at, 1)).map((rest) => [turn, ...rest]));

const marginNs = (order: readonly Turn[]): number =>
  Math.min(
    ...order.map((turn, place) =>
      order.slice(0, place + 1).reduce((left, each) => left - each.operationNs, turn.workaheadNs),
    ),
  );

/** Seeded states of up to five sessions, each with its slack in the order of rising workahead and in the best of all. */
export function orderTrials(count: number): Trial<Turn[], number>[] {
  const random = randomStream(1991, 'order');
  return Array.from({ length: count }, () => {
    const turns = Array.from({ length: wholeBetween(random, 1, 5) }, () => ({
      workaheadNs: wholeBetween(random, 0, 60),
      operationNs: wholeBetween(random, 1, 15),
    }));
    const searched = Math.max(...ordersOf(turns).map(marginNs));
    sortByWorkahead(turns);
    return { input: turns, computed: slackNs(turns), searched };
  });
}
