import type { LinePlot } from '../../sweep/plot-data.ts';
import type { Evidence } from '../evidence.ts';
import type { Paper, Table } from '../paper.ts';
import { plotted } from '../shown.ts';
import { ADMISSION_CLAIMS, PAPER_RANGE } from './admission-claims.ts';
import { LATENCY_CLAIMS } from './latency-claims.ts';
import {
  admittedLoads,
  BURSTS,
  EXAMPLE,
  fullLoad,
  geometricMean,
  inMiB,
  LATENCY,
  latencyAt,
  SLACK,
  THEOREM,
} from './studies.ts';

const xLabel = 'Real-time load (MiB/s)';

function slackPlot(evidence: Evidence): LinePlot {
  return {
    xLabel,
    yLabel: 'Least slack ΔL (ms)',
    series: evidence.values(SLACK, 'placement').map((placement) => ({
      name: String(placement),
      points: admittedLoads(evidence, placement).map(({ mibPerSecond, slackMs }) => ({ x: mibPerSecond, y: slackMs })),
    })),
    marks: [
      { x: admittedLoads(evidence, 'rotation')[0]!.mibPerSecond, y: 3000, label: 'paper: nearly 3 s' },
      ...Object.values(PAPER_RANGE).map((x) => ({ x, y: 0, label: `paper: ${x}` })),
    ],
  };
}

function latencyPlot(evidence: Evidence, name: string): LinePlot {
  const plot = evidence.plot(LATENCY, name);
  const series = plot.series.map((line) => ({
    ...line,
    points: line.points.map((point) => ({ ...point, x: inMiB(Number(point.x)) })),
  }));
  return { ...plot, xLabel, series };
}

function burstsPlot(evidence: Evidence): LinePlot {
  const plot = evidence.plot(BURSTS, 'latency');
  const series = plot.series.map((line) => ({
    ...line,
    points: line.points.map(({ x }) =>
      plotted(x, geometricMean(latencyAt(evidence, BURSTS, { placement: line.facet!, policy: line.name, burst: x }))),
    ),
  }));
  return { ...plot, series, note: 'Geometric mean over the seeds, with its 95% confidence interval.' };
}

function capacityTable(evidence: Evidence): Table {
  const placements = evidence.values(SLACK, 'placement');
  return {
    header: ['Drive', ...placements.map(String)],
    rows: evidence
      .values(SLACK, 'reading')
      .map((reading) => [
        reading,
        ...placements.map((placement) => fullLoad(evidence, placement, reading).mibPerSecond.toFixed(1)),
      ]),
  };
}

export const clockwise: Paper = {
  title: 'Bosch and Mullender 2000: Clockwise',
  method: ({ isFull }) => [
    'Three Quantum Atlas II disks each have a 10 MB/s bus, which carries a block while it is being read. The paper gives ' +
      'one figure for the drive, 1 MB in about 120 ms, and the rest is assumed. Each step of load adds a video with its ' +
      "audio, two fast ones for each slow one, until the test refuses a stream. The paper's KB and MB are read as KiB and MiB. " +
      'ΔL is the corrected one, except where a claim says otherwise.',
    'The cello trace is not available. Random bursts of 4 KiB reads stand in for it, at the mean rate of its day or of its ' +
      'busiest 20 minutes. A burst has 10 requests on average, 5 ms apart, which is a guess. So the orders of the schedulers can ' +
      'be compared with the paper, but their latencies cannot. ' +
      (isFull ? 'Runs last the day, or the 20 minutes.' : 'Runs last a few minutes, where the paper replays a day.'),
  ],
  studies: [LATENCY, BURSTS, SLACK, THEOREM, EXAMPLE],
  exhibits: [
    {
      name: 'slack',
      counterpartOf: 'Fig. 2',
      caption:
        "The least slack of any disk, up to the last load that is admitted. The rings on the axis are the paper's least " +
        'and greatest capacity. Our first step is a fast video, whose period is longer than 3 s.',
      draw: slackPlot,
    },
    {
      name: 'capacity',
      counterpartOf: '§4.1',
      caption:
        `The last load that is admitted, in MiB/s, where the paper has ${PAPER_RANGE.least} to ${PAPER_RANGE.most}. The first row is ` +
        'used everywhere else. The last two have a drive whose media are taken to be a quarter faster, so that it can overload its bus as the paper says.',
      draw: capacityTable,
    },
    {
      name: 'latency',
      counterpartOf: 'Fig. 3',
      caption:
        "Best-effort latency at the mean rate of the trace's day. Where only one of LST and ΔL shows, it hides the other. The text gives no latencies, so the range is ours.",
      draw: (evidence) => latencyPlot(evidence, 'day'),
    },
    {
      name: 'busy',
      counterpartOf: 'Fig. 4',
      caption:
        "The same under rotation, at the rate of the busiest 20 minutes. The paper's measurements of a real server have no counterpart.",
      draw: (evidence) => latencyPlot(evidence, 'busy'),
    },
    {
      name: 'bursts',
      caption:
        'The last load that each placement admits, with the rate of the busiest 20 minutes in longer and rarer bursts. Requests that still wait when a run ends are not counted.',
      draw: burstsPlot,
    },
  ],
  claims: [...ADMISSION_CLAIMS, ...LATENCY_CLAIMS],
};
