import type { LinePlot, Series } from '../../sweep/plot-data.ts';
import { mean } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Exhibit } from '../paper.ts';
import { meanPoint } from '../shown.ts';
import { CLIENTS, clients, clientsIn, FEW_DROPS, MOST_DROPS, POLICIES } from './studies.ts';

/** Each place is an x with the disks that it stands for. */
const bandwidthBound = (evidence: Evidence, places: readonly (readonly [x: number, disks: number])[]): Series => ({
  name: 'bandwidth bound',
  isDashed: true,
  points: places.map(([x, disks]) => ({
    x,
    y: mean(clients(evidence, 'rt-opt', disks, 256, 'rtOpt.bandwidthBoundClients')).value,
  })),
});

function withBound(evidence: Evidence, plot: LinePlot, disksAt: (x: number) => number): LinePlot {
  const places = plot.series[0]!.points.map(({ x }) => [Number(x), disksAt(Number(x))] as const);
  return { ...plot, series: [...plot.series, bandwidthBound(evidence, places)] };
}

function againstDrops(evidence: Evidence): LinePlot {
  const series = POLICIES.map((policy) => ({
    name: policy,
    points: [
      meanPoint(0, clients(evidence, policy)),
      meanPoint(0.2, clientsIn(evidence, FEW_DROPS, policy)),
      meanPoint(2, clientsIn(evidence, MOST_DROPS, policy)),
    ],
  }));
  return { ...evidence.plot(CLIENTS, 'buffer'), xLabel: 'Blocks that may be dropped (%)', log: undefined, series };
}

export const EXHIBITS: readonly Exhibit[] = [
  {
    name: 'buffer',
    counterpartOf: 'Fig. 2',
    caption: 'The most clients that 64 disks serve with no drop. The range of the buffer is a guess from the text.',
    draw: (evidence) => withBound(evidence, evidence.plot(CLIENTS, 'buffer'), () => 64),
  },
  {
    name: 'disks',
    counterpartOf: 'Fig. 3',
    caption:
      "The same against the disks, with 256 buffers. The paper's axis goes up to 3,500 clients; a count depends on the " +
      'rate of the movies, which the paper does not give.',
    draw: (evidence) => withBound(evidence, { ...evidence.plot(CLIENTS, 'disks'), log: undefined }, (disks) => disks),
  },
  {
    name: 'drops',
    counterpartOf: 'Fig. 4',
    caption:
      'The most clients on 64 disks with 256 buffers if some blocks may be dropped. The text gives only the end of the axis, 2%.',
    draw: (evidence) => withBound(evidence, againstDrops(evidence), () => 64),
  },
  {
    name: 'scaling',
    counterpartOf: '§4',
    caption: ({ isFull }) =>
      'RT-OPT with each of the four buffers for which the paper reports nearly linear growth.' +
      (isFull
        ? ''
        : ' A dashed line joins only two points, so it is straight whatever the growth; --full runs those between.'),
    draw(evidence) {
      const plot = evidence.plot(CLIENTS, 'scaling');
      const series = plot.series.map((line) => ({ ...line, isDashed: line.points.length < 3 }));
      return { ...plot, series, log: undefined };
    },
  },
];
