import { gain, mean, paired, type Samples } from '../estimate.ts';
import type { Claim, Variation } from '../paper.ts';
import type { Comparison, Stated } from '../verdict.ts';
import {
  alternating,
  baseline,
  fast,
  knee,
  oneOutstanding,
  otherLengths,
  popular,
  serverText,
  STUDIES,
  type ChenSystem,
  type Reading,
  type Server,
} from './capacities.ts';

/** Something that can be worked out under any reading. */
interface Figure {
  readonly what: string;
  readonly unit: string;
  readonly neutral?: number;
  samples(reading: Reading): Samples;
}

/** A gain that section 6 prints. */
export interface StatedGain {
  readonly system: ChenSystem;
  readonly over: ChenSystem;
  readonly server: Server;
  readonly percent: number;
}

export const GAINS = {
  rtOnFour: { system: 'rt', over: 'plain', server: popular(4), percent: 35 },
  fairOnEight: { system: 'fair', over: 'plain', server: popular(8), percent: 6.7 },
  rtOverFairOnEight: { system: 'rt', over: 'fair', server: popular(8), percent: 16 },
  rtOnEight: { system: 'rt', over: 'plain', server: popular(8), percent: 25 },
  rtOnFourFast: { system: 'rt', over: 'plain', server: fast(4), percent: 12 },
  rtOnEightFast: { system: 'rt', over: 'plain', server: fast(8), percent: 22 },
} satisfies Record<string, StatedGain>;

/** The disks a channel that section 6.3 finds enough. */
export const KNEES = { popular: { atLeast: 7, atMost: 8 }, fast: { atLeast: 4, atMost: 5 } };

/** The buffers, in KiB, at which section 6.2 has fast drives peak. */
export const PEAKS = { rt: { atLeast: 384, atMost: 512 }, plain: { atLeast: 896, atMost: 1024 } };

/** How the paper's "peak" and "best performance" are read. */
const PEAK_PERCENT = 95;

const gainOf = ({ system, over, server }: Omit<StatedGain, 'percent'>): Figure => ({
  what: `gain of ${system} over ${over}, ${serverText(server)}`,
  unit: '%',
  neutral: 0,
  samples: (reading) => gain(reading.streams(system, server), reading.streams(over, server)),
});

const shareOf = (system: ChenSystem, server: Server, other: ChenSystem, otherServer: Server): Figure => ({
  what: `${system} on ${serverText(server)}, as a share of ${other} on ${serverText(otherServer)}`,
  unit: '%',
  samples: (reading) =>
    paired(reading.streams(system, server), reading.streams(other, otherServer), (a, b) => (100 * a) / b),
});

const diskKnee = (server: Server, percent = PEAK_PERCENT): Figure => ({
  what: `fewest ${server.drive} disks with which rt has ${percent}% of its best capacity`,
  unit: 'disks',
  samples: (reading) => knee(reading.curve('rt', server, 'disks'), percent),
});

const bufferKnee = (system: ChenSystem, server: Server, percent = PEAK_PERCENT): Figure => ({
  what: `least buffer with which ${system} has ${percent}% of its best capacity, ${server.disks} ${server.drive} disks`,
  unit: 'KiB',
  samples: (reading) => knee(reading.curve(system, server, 'bufferKiB'), percent),
});

function compared(reading: Reading, figure: Figure, paper: Stated): Comparison {
  const { what, unit, neutral } = figure;
  return { what, unit, paper, ours: mean(figure.samples(reading)), ...(neutral !== undefined && { neutral }) };
}

const comparedGains =
  (...gains: StatedGain[]): Claim['compare'] =>
  (evidence) =>
    gains.map((stated) => compared(baseline(evidence), gainOf(stated), stated.percent));

const varied = (readings: readonly Reading[], ...figures: Figure[]): Variation[] =>
  readings.flatMap((reading) =>
    figures.map((figure) => ({
      choice: reading.choice,
      what: figure.what,
      unit: figure.unit,
      ours: mean(figure.samples(reading)),
    })),
  );

const otherPeaks = (reading: Reading, figureAt: (percent: number) => Figure): Variation[] =>
  [90, 99].flatMap((percent) =>
    varied([reading], figureAt(percent)).map((row) => ({ ...row, choice: `"Peak" means ${percent}% of the best` })),
  );

const tokensOnFour = gainOf({ system: 'fair', over: 'plain', server: popular(4) });
const halfBuffer = (system: ChenSystem, disks: number): Figure =>
  shareOf(system, popular(disks), 'plain', popular(disks, 1024));
const halfOfOwnBuffer = shareOf('rt', popular(8), 'rt', popular(8, 1024));
const moreDisks = shareOf('rt', popular(15), 'rt', popular(8));

export const capacityClaims: readonly Claim[] = [
  {
    id: 'chen-3',
    source: '§6.1, Fig. 6a',
    text: 'With 4 popular disks a channel, the tokens alone do not help. This is read as at most half of the 6.7% that the paper calls a benefit.',
    studies: [STUDIES.popular, STUDIES.outstanding],
    compare: (evidence) => [compared(baseline(evidence), tokensOnFour, { atMost: GAINS.fairOnEight.percent / 2 })],
    cause:
      'One chance bunch of streams decides a capacity, so two systems that are alike differ by a few streams on any seed.',
    variations: (evidence) => varied([oneOutstanding(evidence)], tokensOnFour),
  },
  {
    id: 'chen-4',
    source: '§6.1, Fig. 6a',
    text: 'With 4 popular disks a channel and 512 KB a stream, tokens with RT-WINDOW carry 35% more streams than plain SCSI with C-SCAN.',
    studies: [STUDIES.popular, STUDIES.outstanding, STUDIES.runLength],
    compare: comparedGains(GAINS.rtOnFour),
    cause:
      "No order of service can take the disks past saturation, so a gain of this size needs a plain system that misses far below it. The paper's " +
      'may have kept fewer requests at a disk, or had an elevator that starves some. A short run also hides the rare long waits of C-SCAN.',
    variations: (evidence) => varied([oneOutstanding(evidence), ...otherLengths(evidence)], gainOf(GAINS.rtOnFour)),
  },
  {
    id: 'chen-5',
    source: '§6.1, §7',
    text: 'With half the buffer, rt carries as many streams as plain. No effect would be the share that plain itself keeps with half the buffer.',
    studies: [STUDIES.popular, STUDIES.outstanding],
    compare(evidence) {
      const reading = baseline(evidence);
      return [4, 8].map((disks) => ({
        ...compared(reading, halfBuffer('rt', disks), { atLeast: 100 }),
        neutral: mean(halfBuffer('plain', disks).samples(reading)).value,
      }));
    },
    cause:
      'A deeper buffer rides out a bunch of streams, which no order of service can break up, and its longer queues shorten the seeks of ' +
      "C-SCAN. The paper's plain system seems to have been weaker than ours, as for chen-4.",
    variations: (evidence) => varied([oneOutstanding(evidence)], halfBuffer('rt', 4)),
  },
  {
    id: 'chen-6',
    source: '§6.1, Fig. 6b',
    text: 'With 8 popular disks a channel, the tokens alone gain 6.7%. The paper names no buffer; we take the 512 KB of its next figures.',
    studies: [STUDIES.popular, STUDIES.stripeOrder, STUDIES.outstanding],
    compare: comparedGains(GAINS.fairOnEight),
    cause:
      'The effect is about as small as the scatter between seeds. Tokens gain only while a bunch of streams crowds one bus, which turns on ' +
      'the order of the stripe and on how many requests plain SCSI keeps at a disk. The paper gives neither.',
    variations: (evidence) => varied([alternating(evidence), oneOutstanding(evidence)], gainOf(GAINS.fairOnEight)),
  },
  {
    id: 'chen-7',
    source: '§6.1, Fig. 6b',
    text: 'With 8 popular disks a channel and 512 KB a stream, rt carries 16% more than fair and 25% more than plain.',
    studies: [STUDIES.popular, STUDIES.stripeOrder, STUDIES.outstanding],
    compare: comparedGains(GAINS.rtOverFairOnEight, GAINS.rtOnEight),
    cause:
      "The buses cap rt, so the gain is set by how early C-SCAN begins to miss. The paper's missed earlier than ours, as for chen-4.",
    variations: (evidence) => [
      ...varied([alternating(evidence)], gainOf(GAINS.rtOverFairOnEight)),
      ...varied([alternating(evidence), oneOutstanding(evidence)], gainOf(GAINS.rtOnEight)),
    ],
  },
  {
    id: 'chen-8',
    source: '§6.2, Fig. 7',
    text: 'With fast drives and 384 KB a stream, rt gains 12% on plain with 4 disks a channel and 22% with 8.',
    studies: [STUDIES.fast, STUDIES.stripeOrder],
    compare: comparedGains(GAINS.rtOnFourFast, GAINS.rtOnEightFast),
    cause:
      'The bus is the limit here, and plain misses when a bunch of streams shuts out the lowest id. How often that happens follows from ' +
      'the order of the stripe, which the paper does not give, and from the length of the run.',
    variations: (evidence) => varied([alternating(evidence)], gainOf(GAINS.rtOnEightFast)),
  },
  {
    id: 'chen-9',
    source: '§6.3, Fig. 8',
    text: 'The best capacity takes 7 to 8 popular disks a channel.',
    studies: [STUDIES.disks, STUDIES.popular],
    compare: (evidence) => [compared(baseline(evidence), diskKnee(popular(8)), KNEES.popular)],
    cause:
      "The knee lies where the disks together match the bus. Drives with the rates of the paper's Table 3 come near that with 6, so " +
      'the answer turns on how near the best counts as the best.',
    variations: (evidence) => otherPeaks(baseline(evidence), (percent) => diskKnee(popular(8), percent)),
  },
  {
    id: 'chen-10',
    source: '§6.3, Fig. 8',
    text: 'The best capacity takes 4 to 5 fast disks a channel.',
    studies: [STUDIES.disks, STUDIES.fast, STUDIES.stripeOrder],
    compare: (evidence) => [compared(baseline(evidence), diskKnee(fast(8)), KNEES.fast)],
    cause:
      "By the seek, rotation and rates of the paper's own Table 3, three fast drives deliver nearly all that a bus can carry. Its drives " +
      'may have had overheads that it does not list.',
    variations: (evidence) => [
      ...otherPeaks(baseline(evidence), (percent) => diskKnee(fast(8), percent)),
      ...varied([baseline(evidence), alternating(evidence)], shareOf('rt', fast(3), 'rt', fast(8))),
    ],
  },
  {
    id: 'chen-11',
    source: '§6.2, Fig. 7',
    text: 'With fast drives, rt reaches its peak with 384 to 512 KB a stream, and plain needs 896 to 1,024 KB.',
    studies: [STUDIES.fast, STUDIES.stripeOrder],
    compare: (evidence) =>
      [fast(4), fast(8)].flatMap((server) =>
        (['rt', 'plain'] as const).map((system) =>
          compared(baseline(evidence), bufferKnee(system, server), PEAKS[system]),
        ),
      ),
    cause:
      'Near the limit of the bus the curves are flat, so a few streams move a knee by a whole step of buffer. With 8 disks, our stripe also ' +
      'keeps a bunch of streams on one bus for longer than a small buffer lasts, whatever the order of service.',
    variations: (evidence) => [
      ...otherPeaks(baseline(evidence), (percent) => bufferKnee('plain', fast(4), percent)),
      ...varied([baseline(evidence), alternating(evidence)], shareOf('rt', fast(8), 'rt', fast(8, 1024))),
    ],
  },
  {
    id: 'chen-12',
    source: '§6.1, §6.3',
    text: `With 8 popular disks a channel rt is at its peak with 512 KB a stream, and more disks change nothing. Both are read as within ${100 - PEAK_PERCENT}%.`,
    studies: [STUDIES.popular, STUDIES.disks, STUDIES.stripeOrder],
    compare: (evidence) => [
      compared(baseline(evidence), halfOfOwnBuffer, { atLeast: PEAK_PERCENT }),
      compared(baseline(evidence), moreDisks, { atLeast: PEAK_PERCENT, atMost: 200 - PEAK_PERCENT }),
    ],
    cause:
      'Our stripe runs along one channel before the next. A bunch of streams then stays on one bus for as many periods as it has disks, ' +
      'so more buffer still helps, and more disks hurt.',
    variations: (evidence) => varied([alternating(evidence)], halfOfOwnBuffer, moreDisks),
  },
];
