import type { LinePlot, PlotMark } from '../../sweep/plot-data.ts';
import { seedsText } from '../../trials/seeds.ts';
import { mean } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Exhibit } from '../paper.ts';
import { meanPoint } from '../shown.ts';
import {
  baseline,
  CHEN_SYSTEMS,
  fast,
  popular,
  STUDIES,
  type ChenSystem,
  type Dimension,
  type Reading,
  type Server,
} from './capacities.ts';
import { GAINS, KNEES, PEAKS, type StatedGain } from './capacity-claims.ts';

const NAMES: Readonly<Record<ChenSystem, string>> = {
  plain: 'plain: SCSI, C-SCAN',
  fair: 'fair: tokens, C-SCAN',
  rt: 'rt: tokens, RT-WINDOW',
};

/** The paper's text gives gains and no capacities, so a gain is drawn on top of our own figure. */
const gainMarks = (reading: Reading, gains: readonly StatedGain[]): PlotMark[] =>
  CHEN_SYSTEMS.flatMap((system) => {
    const own = gains.filter((each) => each.system === system);
    // The rings of one system lie close together, so they share a label.
    const label = `${system} = ${own.map(({ over, percent }) => `${over} + ${percent}%`).join(', ')}`;
    return own
      .map(({ over, server, percent }) => ({
        x: server.bufferKiB,
        y: mean(reading.streams(over, server)).value * (1 + percent / 100),
      }))
      .toSorted((a, b) => b.y - a.y)
      .map((ring, rank) => ({ ...ring, label: rank === 0 ? label : '' }));
  });

/** A ring at each end, on the x axis. */
const rangeMarks = (range: { atLeast: number; atMost: number }, label: string): PlotMark[] => [
  { x: range.atLeast, y: 0, label: '' },
  { x: range.atMost, y: 0, label },
];

function capacityPlot(evidence: Evidence, server: Server, dimension: Dimension, marks: readonly PlotMark[]): LinePlot {
  const reading = baseline(evidence);
  const isOverDisks = dimension === 'disks';
  return {
    title: isOverDisks
      ? `${server.drive === 'fast' ? 'Fast' : 'Popular'} disks, ${server.bufferKiB} KiB a stream`
      : `${server.disks} ${server.drive} disks a channel`,
    note: `${seedsText(evidence.study(STUDIES[server.drive]).study)}.`,
    xLabel: isOverDisks ? 'Disks a channel' : 'Buffer a stream (KiB)',
    yLabel: 'Capacity (streams)',
    series: CHEN_SYSTEMS.map((system) => ({
      name: NAMES[system],
      points: reading.curve(system, server, dimension).map(({ x, streams }) => meanPoint(x, streams)),
    })),
    marks,
  };
}

function bufferFigure(number: string, server: Server, gains: readonly StatedGain[], remark: string): Exhibit {
  return {
    name: `fig-${number}`,
    counterpartOf: `Fig. ${number}`,
    caption: `Capacity against buffer. A gain of the paper's is drawn on top of our figure for the system that it is measured from. ${remark}`,
    draw(evidence) {
      const peaks = (server.drive === 'fast' ? (['rt', 'plain'] as const) : []).flatMap((system) =>
        rangeMarks(PEAKS[system], `${system} peaks`),
      );
      return capacityPlot(evidence, server, 'bufferKiB', [...gainMarks(baseline(evidence), gains), ...peaks]);
    },
  };
}

const diskFigure = (server: Server): Exhibit => ({
  name: `fig-8-${server.drive}`,
  counterpartOf: 'Fig. 8',
  caption:
    "Capacity against disks. The rings on the axis span the paper's knee. The range of disks is a guess from its Table 2. Only the dots were run.",
  draw: (evidence) => capacityPlot(evidence, server, 'disks', rangeMarks(KNEES[server.drive], 'knee')),
});

const BUFFERS = 'The range of buffers is that of its Table 2.';
const PEAK_RINGS = 'The rings on the axis span the buffers at which it says a system peaks.';

export const figures: readonly Exhibit[] = [
  bufferFigure('6a', popular(4), [GAINS.rtOnFour], BUFFERS),
  bufferFigure('6b', popular(8), [GAINS.fairOnEight, GAINS.rtOverFairOnEight, GAINS.rtOnEight], BUFFERS),
  bufferFigure('7a', fast(4), [GAINS.rtOnFourFast], PEAK_RINGS),
  bufferFigure('7b', fast(8), [GAINS.rtOnEightFast], PEAK_RINGS),
  diskFigure(popular(8)),
  diskFigure(fast(8)),
  {
    name: 'window',
    counterpartOf: '§3.2',
    caption:
      'The paper finds a window of 3 to 5 apt, and the capacity insensitive to it, but shows no data. Here are 4 popular disks a channel ' +
      'and 512 KiB a stream. A window of 1 is EDF.',
    draw: (evidence) => ({ ...evidence.plot(STUDIES.window, 'capacity'), title: "The size of RT-WINDOW's window" }),
  },
];
