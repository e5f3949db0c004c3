// Whether the conclusions of the 1990s hold on present-day drives.
import type { LinePlot } from '../../sweep/plot-data.ts';
import { gain, mean, ratio, type Estimate, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Exhibit, Table } from '../paper.ts';
import { estimateText, meanPoint } from '../shown.ts';
import { isFirm, verdictOf } from '../verdict.ts';

export const WINDOW = 'beyond-window';
export const BUS = 'beyond-bus';
export const DEADLINES = 'beyond-deadlines';
export const PROMISE = 'beyond-promise';

interface Effect {
  readonly what: string;
  readonly study: string;
  readonly unit: '%' | '×';
  measure(evidence: Evidence, drive: string): Samples;
}

const NEUTRAL = { '%': 0, '×': 1 };

const capacityGain = (what: string, study: string, better: string, worse: string): Effect => ({
  what,
  study,
  unit: '%',
  measure: (evidence, drive) =>
    gain(evidence.samples(study, { drive, case: better }), evidence.samples(study, { drive, case: worse })),
});

/** Of eight disks, the seventh has id 6 and the highest priority, and the eighth has id 8 and the lowest. */
const unfairness = (what: string, name: string): Effect => ({
  what,
  study: BUS,
  unit: '×',
  measure: (evidence, drive) => {
    const wait = (disk: number): Samples =>
      evidence.samples(BUS, { drive, case: name }, `disks.${disk}.busWaitMs.mean`);
    return ratio(wait(7), wait(6));
  },
});

const EFFECTS: readonly Effect[] = [
  capacityGain('RT-WINDOW carries more than C-SCAN', WINDOW, 'RT-WINDOW', 'C-SCAN'),
  unfairness('The last disk waits longer for the bus than the first', 'plain'),
  unfairness('The same, if the link went by priority', 'plain, by priority'),
  capacityGain('Read tokens carry more than plain reads', BUS, 'read tokens', 'plain'),
  capacityGain('SCAN-EDF carries more than EDF', DEADLINES, 'SCAN-EDF, deferred', 'EDF, deferred'),
  capacityGain('Deferred deadlines carry more', DEADLINES, 'SCAN-EDF, deferred', 'SCAN-EDF, not deferred'),
  capacityGain('A disk carries more than it can promise', PROMISE, 'carried', 'promised'),
];

/** The drive of the 1990s is the first. */
const drivesOf = (evidence: Evidence, study: string): string[] => evidence.values(study, 'drive').map(String);

/** The rule of the claims, with our own figure for the 1990s in the place of the paper's. */
export function stillHolds({ value: then, interval }: Estimate, now: Estimate, neutral: number): string {
  if (then <= neutral) return 'did not hold then';
  const comparison = { what: '', paper: then, ours: now, neutral };
  const words = {
    reproduced: 'yes',
    'direction-only': now.value > then ? 'yes, and more' : 'in direction only',
    'not-reproduced': 'no',
  };
  const wasClear = interval === undefined || interval[0] > neutral;
  return words[verdictOf(comparison)] + (wasClear && isFirm(comparison) ? '' : ' *');
}

function verdictTable(evidence: Evidence): Table {
  const rows = EFFECTS.flatMap((effect) => {
    const { what, study, unit } = effect;
    const [old, ...present] = drivesOf(evidence, study);
    const then = mean(effect.measure(evidence, old!));
    return present.map((drive) => {
      const now = mean(effect.measure(evidence, drive));
      const figures = [estimateText({ ours: then, unit }), drive, estimateText({ ours: now, unit })];
      return [what, ...figures, stillHolds(then, now, NEUTRAL[unit])];
    });
  });
  return { header: ['Conclusion', 'In the 1990s', "Today's drive", 'Today', 'Still holds?'], rows };
}

function effectsPlot(evidence: Evidence, study: string, unit: Effect['unit']): LinePlot {
  const series = EFFECTS.filter((effect) => effect.study === study && effect.unit === unit).map((effect) => ({
    name: effect.what,
    points: drivesOf(evidence, study).map((drive) => meanPoint(drive, effect.measure(evidence, drive))),
  }));
  return unit === '%'
    ? { xLabel: 'Drive', yLabel: 'Gain in streams with no miss (%)', series }
    : { xLabel: 'Drive', yLabel: 'Mean bus wait, last disk over first', log: 'y', series };
}

export const PRESENT_DAY_METHOD = [
  "Each conclusion is then tried on a drive of its paper's time, and on three of today's with 4K video of 25 Mbit/s in blocks of " +
    '1 MiB. A block so plays for about a third of a second in both eras, and a buffer has as many blocks; larger blocks would ' +
    "shrink every effect that comes from seeks. Today's link is one 6 Gbit/s SAS lane, which eight drives can fill as they did " +
    'the old bus. The present-day drives are built from data sheets, in part assumed, and none has been checked against a real one. ' +
    "The flash drive's worst case is its typical time, so its promise is cheaper than a real one's. Short runs meet fewer " +
    'bunches of streams, and so flatter C-SCAN and plain reads in both eras.',
];

export const PRESENT_DAY_EXHIBITS: readonly Exhibit[] = [
  {
    name: 'still-holds',
    caption:
      "The last column applies the rule of the claims, with our own figure for the 1990s in the place of a paper's. It is yes within " +
      'a quarter of that effect; "yes, and more" or "in direction only" if the effect is larger or smaller than that; and no if ' +
      'it is gone or reversed. A * marks an answer that another value in the interval for today would change, or an effect ' +
      'of the 1990s whose interval reaches down to none.',
    draw: verdictTable,
  },
  {
    name: 'window',
    caption:
      "RT-WINDOW against C-SCAN on the paper's stripe of 16 disks, or on two flash drives, with three blocks of buffer and a bus that takes no time. On four disks the gain of the 1990s did not show.",
    draw: (evidence) => effectsPlot(evidence, WINDOW, '%'),
  },
  {
    name: 'unfairness',
    caption:
      'Eight disks on each of two links, at their capacity with plain reads. SCSI grants the bus by priority, and SAS in turn.',
    draw: (evidence) => effectsPlot(evidence, BUS, '×'),
  },
  {
    name: 'tokens',
    caption:
      "Two read tokens on the same server, under C-SCAN and the link's own arbitration. The stripe runs along one link and then the other, which was chosen because the gain of the 1990s shows there; on a single bus it did not.",
    draw: (evidence) => effectsPlot(evidence, BUS, '%'),
  },
  {
    name: 'deadlines',
    caption:
      "One disk under Reddy and Wyllie's load: SCAN-EDF over EDF with deferred deadlines, and what deferring gains it.",
    draw: (evidence) => effectsPlot(evidence, DEADLINES, '%'),
  },
  {
    name: 'promise',
    caption:
      "The price of a worst-case promise: what one disk carries under ΔL with no test, over what Clockwise's test admits.",
    draw: (evidence) => effectsPlot(evidence, PROMISE, '%'),
  },
];
