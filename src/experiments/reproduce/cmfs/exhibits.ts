import type { CmfsResult } from '../../../systems/cmfs/result.ts';
import type { LinePlot, Series } from '../../sweep/plot-data.ts';
import type { Evidence } from '../evidence.ts';
import type { Exhibit } from '../paper.ts';
import { meanPoint } from '../shown.ts';
import { BOUNDS, DRIVES, mostSessions, queueWaitMs, sessionLimit, type DriveName } from './analysis.ts';
import { bestShare, resultsAt, startsOf, THROUGHPUT_BUFFERS, WREN_V } from './readings.ts';
import { ARRIVALS, HYSTERESIS, POLICIES, STARTS, SWINGS, THROUGHPUT } from './studies.ts';
import { NINETY_PER_CENT } from './theory-claims.ts';

const MEGABYTES = [0.1, 0.2, 0.5, 1, 2, 4, 10, 20, 50, 85, 100];
const SLACK_TIMES_S = Array.from({ length: 49 }, (_, quarter) => quarter / 4);

function sessionsPlot({ rate, megabytes }: (typeof NINETY_PER_CENT)[number]): LinePlot {
  const series = BOUNDS.flatMap((bound) =>
    (Object.keys(DRIVES) as DriveName[]).map((drive) => ({
      name: drive,
      facet: `Bound: ${bound}`,
      points: MEGABYTES.map((x) => ({ x, y: mostSessions({ drive, bound, rate }, `${x} MB`) })),
    })),
  );
  const limit = sessionLimit({ drive: 'Wren V', bound: 'seek-only', rate });
  const marks = [{ x: megabytes, y: 0.9 * limit, label: '90%' }];
  return { xLabel: 'Buffer (MB)', yLabel: `Sessions of ${rate} accepted`, log: 'x', series, marks };
}

/** In seconds, on the straight line between the measurements on either side. */
function slackAt({ disks }: CmfsResult, timeMs: number): number {
  const series = disks[0]!.slackSeries;
  const last = series.findLastIndex((sample) => sample.timeMs <= timeMs);
  const [before, after] = [series[last]!, series[last + 1]];
  const slope = after ? (after.slackMs - before.slackMs) / (after.timeMs - before.timeMs) : 0;
  return (before.slackMs + slope * (timeMs - before.timeMs)) / 1000;
}

const slackGrowth = (evidence: Evidence): Series[] =>
  evidence.values(POLICIES, 'scheduler.policy').map((policy) => {
    const results = resultsAt(evidence, POLICIES, { 'scheduler.policy': policy });
    const points = SLACK_TIMES_S.map((x) =>
      meanPoint(
        x,
        results.map((result) => slackAt(result, 1000 * x)),
      ),
    );
    return { name: String(policy), points };
  });

function arrivalsPlot(evidence: Evidence): LinePlot {
  const plot = evidence.plot(ARRIVALS, 'response');
  const points = evidence.values(ARRIVALS, 'arrivals').map((x) => ({ x, y: queueWaitMs(Number(x)) }));
  const marks = [5, 10].map((x, line) => ({
    x,
    y: plot.series[line]!.points.find((point) => point.x === x)!.y,
    label: `from ${x}`,
  }));
  return { ...plot, marks, series: [...plot.series, { name: 'infinite buffer, M/G/1', points, isDashed: true }] };
}

function swingsPlot(evidence: Evidence): LinePlot {
  const series = [10, 20].map((arrivals) => ({
    name: `${arrivals} arrivals a second`,
    points: resultsAt(evidence, SWINGS, { seeks: WREN_V, arrivals })[0]!.disks[0]!.slackSeries.map(
      ({ timeMs, slackMs }) => ({
        x: timeMs / 1000,
        y: slackMs / 1000,
      }),
    ),
  }));
  const marks = Object.entries({ H1: 1, H2: 2, H_buffer: 3.4 }).map(([label, y]) => ({ x: 0, y, label }));
  return { xLabel: 'Time (s)', yLabel: 'Slack (s)', series, marks };
}

export const EXHIBITS: readonly Exhibit[] = [
  ...NINETY_PER_CENT.map((point, index) => ({
    name: `sessions-${point.rate.replace(/\W+/g, '-').toLowerCase()}`,
    counterpartOf: `Fig. 7, graph ${index + 1} of 2`,
    caption: `The most sessions of ${point.rate} that the acceptance test takes, with no cushion. The ring is the paper's 90% of the Wren V's limit, at ${point.megabytes} MB.`,
    draw: () => sessionsPlot(point),
  })),
  {
    name: 'slack-growth',
    counterpartOf: 'Fig. 8',
    caption:
      'Slack from none, with three sessions and 4 MB: the mean over the seeds, joined between the ends of operations.',
    draw: (evidence) => ({ xLabel: 'Time (s)', yLabel: 'Slack (s)', series: slackGrowth(evidence) }),
  },
  {
    name: 'hysteresis',
    counterpartOf: 'Fig. 9',
    caption: 'Interactive response with three sessions, 2 MB and 20 arrivals a second. The text gives no times.',
    draw: (evidence) => evidence.plot(HYSTERESIS, 'response'),
  },
  {
    name: 'arrivals',
    counterpartOf: 'Fig. 10',
    caption:
      'Interactive response with four sessions. The rings stand on our curves at the rates from which the text says that it degrades. The M/G/1 queue has the disk to itself.',
    draw: arrivalsPlot,
  },
  {
    name: 'swings',
    counterpartOf: 'Fig. 11',
    caption: 'Slack over time on the first seed, with three sessions that start at time zero and 2 MB.',
    draw: swingsPlot,
  },
  {
    name: 'throughput',
    counterpartOf: 'Fig. 12',
    caption: 'Background throughput with three sessions and 4 MB. The paper draws a surface; here each H1 has a line.',
    draw: (evidence) => evidence.plot(THROUGHPUT, 'share'),
  },
  {
    name: 'best-throughput',
    counterpartOf: 'Fig. 13',
    caption: 'Background throughput under the best limits of our grid for each buffer.',
    draw: (evidence) => ({
      xLabel: 'Buffer (MB)',
      yLabel: 'Share of the spare bandwidth, T',
      series: [
        {
          name: '',
          points: THROUGHPUT_BUFFERS.map((buffer) => meanPoint(parseFloat(buffer), bestShare(evidence, buffer))),
        },
      ],
    }),
  },
  {
    name: 'starts',
    counterpartOf: 'Fig. 14',
    caption: 'When each of six sessions starts, if all are asked for at time zero. The paper does not give the buffer.',
    draw: (evidence) => ({
      xLabel: 'Session',
      yLabel: 'Start (s)',
      series: evidence.values(STARTS, 'variant').map((variant) => ({
        name: String(variant),
        points: [1, 2, 3, 4, 5, 6].map((x) => meanPoint(x, startsOf(resultsAt(evidence, STARTS, { variant }), x - 1))),
      })),
      marks: [{ x: 6, y: 1, label: 'on the order of 1 s' }],
    }),
  },
];
