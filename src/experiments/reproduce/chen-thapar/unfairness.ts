import { meanOf, sumOf } from '../../../common/sums.ts';
import type { Answer } from '../../jobs/figures.ts';
import { missRatioOf } from '../../trials/trial.ts';
import { mean, ratio, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Claim, Exhibit, Variation } from '../paper.ts';
import { meanText, numberText } from '../shown.ts';
import { STUDIES } from './capacities.ts';

/** Chen and Thapar 1996, Table 1, from the highest priority to the lowest. */
const TABLE_1 = [
  { id: 5, waitMs: 4.61, missPercent: 3.9 },
  { id: 4, waitMs: 5.6, missPercent: 5.7 },
  { id: 3, waitMs: 7.11, missPercent: 9.1 },
  { id: 2, waitMs: 9.03, missPercent: 14.4 },
  { id: 1, waitMs: 11.03, missPercent: 24.7 },
  { id: 0, waitMs: 12.66, missPercent: 41.9 },
] as const;
const [HIGHEST, LOWEST] = [TABLE_1[0], TABLE_1[5]];
/** Section 4.1. */
const WAIT_RATIO = 2.7;

/** How the paper's "high enough for some of the I/O requests to miss" is read. */
const SOME_MISSES = 0.001;

type Disk = Answer['result']['disks'][number];

const totalAt = ({ result }: Answer, id: number, figure: (disk: Disk) => number): number =>
  sumOf(result.disks.filter((disk) => disk.id === id).map(figure));

/** The mean wait for the bus of the disks with this id, over all channels. */
export const waitsMs = (answers: readonly Answer[], id: number): Samples =>
  answers.map(
    (answer) =>
      totalAt(answer, id, ({ busWaitMs, requests }) => busWaitMs.mean * requests) /
      totalAt(answer, id, ({ requests }) => requests),
  );

export const missPercents = (answers: readonly Answer[], id: number): Samples =>
  answers.map(
    (answer) =>
      (100 * totalAt(answer, id, ({ missed }) => missed)) / sumOf(answer.result.disks.map(({ missed }) => missed)),
  );

const waitRatios = (answers: readonly Answer[]): Samples =>
  ratio(waitsMs(answers, LOWEST.id), waitsMs(answers, HIGHEST.id));

interface Load {
  readonly answers: readonly Answer[];
  readonly text: string;
}

/** The lightest load at which every seed has some misses, or else the heaviest. */
function loadOf(evidence: Evidence, variant = 'popular drives'): Load {
  const loads = evidence.points(STUDIES.unfairness, { variant }).map(({ at }) => {
    const answers = evidence.answers(STUDIES.unfairness, at);
    const latePercent = numberText(100 * meanOf(answers.map(missRatioOf)));
    return { answers, text: `${at['streams.0.count']} streams, ${latePercent}% late` };
  });
  return loads.find(({ answers }) => answers.every((answer) => missRatioOf(answer) >= SOME_MISSES)) ?? loads.at(-1)!;
}

const CHOICES = {
  'one request at a disk': 'Plain SCSI keeps one request at a disk, not two',
  'slower drives': 'The drives are as slow as the HP C2247A was measured to be',
  'fast drives': 'The drives are the fast ones',
};

interface Figure {
  readonly what: string;
  readonly unit: string;
  readonly paper: number;
  readonly neutral?: number;
  readonly samples: (answers: readonly Answer[]) => Samples;
}

const measuring = (figures: readonly Figure[]): Pick<Claim, 'studies' | 'compare' | 'variations'> => ({
  studies: [STUDIES.unfairness],
  compare: (evidence) =>
    figures.map(({ samples, ...stated }) => ({ ...stated, ours: mean(samples(loadOf(evidence).answers)) })),
  variations: (evidence) =>
    Object.entries(CHOICES).flatMap(([variant, choice]): Variation[] => {
      const { answers, text } = loadOf(evidence, variant);
      return figures.map(({ what, unit, samples }) => ({
        choice: `${choice} (${text})`,
        what,
        unit,
        ours: mean(samples(answers)),
      }));
    }),
});

export const unfairnessClaims: readonly Claim[] = [
  {
    id: 'chen-1',
    source: '§4.1, Table 1',
    text: 'Under plain SCSI with 6 disks a channel, the wait for the bus grows as priority falls, from 4.61 to 12.66 ms.',
    ...measuring([
      ...[HIGHEST, LOWEST].map(({ id, waitMs }): Figure => ({
        what: `mean wait at id ${id}`,
        unit: 'ms',
        paper: waitMs,
        samples: (answers) => waitsMs(answers, id),
      })),
      { what: 'wait at id 0 over that at id 5', unit: '×', paper: WAIT_RATIO, neutral: 1, samples: waitRatios },
    ]),
    cause:
      'The highest id waits only for the transfer in progress, which on average has at most half of its 7 ms left. So the ' +
      "paper's wait must count something more, or its disks held the bus longer. It gives neither its load nor its definition. " +
      'The ratio grows with the load on the bus, and the faster the drives, the fuller the bus is before any request misses.',
  },
  {
    id: 'chen-2',
    source: '§4.1, Table 1',
    text: 'The share of the misses grows as priority falls, from 3.9% to 41.9%. No effect would be a sixth at each id.',
    ...measuring(
      [HIGHEST, LOWEST].map(({ id, missPercent }) => ({
        what: `share of the misses at id ${id}`,
        unit: '%',
        paper: missPercent,
        neutral: 100 / TABLE_1.length,
        samples: (answers) => missPercents(answers, id),
      })),
    ),
    cause:
      "With two requests at a disk, the wait for the bus overlaps the next request's far longer access, so priority has little say in " +
      'who is late. It has more if the disk stands idle during the wait, or if the bus is the limit.',
  },
];

export const table1: Exhibit = {
  name: 'table-1',
  counterpartOf: 'Table 1',
  caption: (evidence) =>
    `Plain SCSI with 6 popular disks a channel: ${loadOf(evidence).text}. The paper names neither its drives nor its load. ` +
    `Ours is the lightest of those tried at which every seed has ${100 * SOME_MISSES}% of its requests late, or else the heaviest.`,
  draw(evidence) {
    const { answers } = loadOf(evidence);
    return {
      header: ['SCSI id', 'Wait, paper (ms)', 'Wait, ours (ms)', 'Misses, paper (%)', 'Misses, ours (%)'],
      rows: TABLE_1.map(({ id, waitMs, missPercent }) => [
        id,
        waitMs.toFixed(2),
        meanText(waitsMs(answers, id)),
        missPercent,
        meanText(missPercents(answers, id)),
      ]),
    };
  },
};
