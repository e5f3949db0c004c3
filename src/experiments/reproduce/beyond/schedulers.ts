// The schedulers of all five papers on one server and one workload.
import type { Coordinates } from '../../sweep/axes.ts';
import type { LinePlot, Series } from '../../sweep/plot-data.ts';
import { mean, ratio, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Exhibit, Table } from '../paper.ts';
import { estimateText, meanPoint } from '../shown.ts';

export const CAPACITY = 'beyond-capacity';
export const RESPONSE = 'beyond-response';

const PROMISED = ', promised';
const MEAN_RESPONSE = 'bestEffort.responseMs.mean';
/** Below this share of the best-effort requests served, their mean response says nothing. */
const KEEPING_UP = 0.95;

const schedulersOf = (evidence: Evidence): string[] => evidence.values(CAPACITY, 'scheduler').map(String);

const panelOf = (scheduler: string): Pick<Series, 'name' | 'facet'> => ({
  name: scheduler.replace(PROMISED, ''),
  facet: scheduler.endsWith(PROMISED) ? 'Promised by an admission test' : 'Carried with no miss, and no test',
});

/** A seed gives every scheduler the same arrivals, and the most lightly loaded server serves them all. */
const servedShare = (evidence: Evidence, study: string, at: Coordinates): Samples =>
  ratio(
    evidence.samples(study, at, 'bestEffort.requests'),
    evidence.samples(RESPONSE, evidence.points(RESPONSE)[0]!.at, 'bestEffort.requests'),
  );

function responsePlot(evidence: Evidence): LinePlot {
  const isCarried = (at: Coordinates): boolean =>
    evidence.answers(RESPONSE, at).every(({ result }) => result.realtime.missed === 0 && !result.admission?.refused) &&
    servedShare(evidence, RESPONSE, at).every((share) => share >= KEEPING_UP);
  const series = schedulersOf(evidence).map((scheduler) => {
    const loads = evidence.points(RESPONSE, { scheduler }).map(({ at }) => at);
    const end = loads.findIndex((at) => !isCarried(at));
    const points = loads
      .slice(0, end < 0 ? undefined : end)
      .map((at) => meanPoint(Number(at['streams.0.count']), evidence.samples(RESPONSE, at, MEAN_RESPONSE)));
    return { ...panelOf(scheduler), points };
  });
  return { xLabel: 'Streams', yLabel: 'Mean best-effort response (ms)', log: 'y', series };
}

function capacityPlot(evidence: Evidence): LinePlot {
  const series = evidence.values(CAPACITY, 'layout').map((layout) => ({
    name: String(layout),
    points: schedulersOf(evidence).map((scheduler) =>
      meanPoint(scheduler, evidence.samples(CAPACITY, { scheduler, layout })),
    ),
  }));
  return { xLabel: 'Scheduler', yLabel: 'Capacity (streams)', series };
}

function bestTable(evidence: Evidence): Table {
  const capacity = (at: Coordinates) => mean(evidence.samples(CAPACITY, at));
  const rows = schedulersOf(evidence).map((scheduler) => {
    const best = evidence
      .points(CAPACITY, { scheduler })
      .map(({ at }) => at)
      .reduce((leader, at) => (capacity(at).value > capacity(leader).value ? at : leader));
    const served = mean(servedShare(evidence, CAPACITY, best)).value;
    return [
      scheduler,
      String(best['layout']),
      estimateText({ ours: capacity(best) }),
      `${Math.round(100 * served)}%`,
      served >= KEEPING_UP ? mean(evidence.samples(CAPACITY, best, MEAN_RESPONSE)).value : 'falls behind',
    ];
  });
  return { header: ['Scheduler', 'Its best layout', 'Streams', 'Best-effort served', 'Mean response (ms)'], rows };
}

export const SCHEDULER_METHOD = [
  'No paper compares its scheduler with the other four. Here all run on four HP C2247 drives and one 20 MB/s bus, with the same ' +
    'seeds: streams of 1.5 Mbit/s with 768 KiB of memory each, and ten best-effort reads of 4 KiB a second. The bus is ' +
    'round-robin, because under fixed priority no test can promise anything; that also leaves read tokens little to repair.',
  'To be fair, each scheduler may spend its memory in the same four ways, and keeps its own defaults. RT-WINDOW has its tokens. ' +
    'SCAN-EDF has aligned releases, deferred deadlines, and a deadline of 100 ms for best-effort reads. Cyclical Plan makes up its ' +
    'reads from blocks of 8 KiB, up to the size of the others\' block; it cannot stripe, so its "striped" deals whole movies to the ' +
    'disks. RT-OPT pools the memory, and with no test plans with expected times. The papers of RT-WINDOW and RT-OPT have no ' +
    'best-effort work, so it gets what their streams leave.',
  'Two differences remain. ΔL, Cyclical Plan and RT-OPT give a disk one request at a time, so it rests while its data crosses the ' +
    'bus; the others give it two. "C-SCAN, one at a time" shows what that costs. And a promise holds for ever, while a count that is ' +
    'carried has only shown no miss in these runs, on constant-rate video.',
];

export const SCHEDULER_EXHIBITS: readonly Exhibit[] = [
  {
    name: 'response',
    caption:
      'Capacity against best-effort response, with pinned streams and reads of 256 KiB. A line ends at the last load at which, on ' +
      `every seed, nothing is missed or refused and ${100 * KEEPING_UP}% of the best-effort reads are served.`,
    draw: responsePlot,
  },
  {
    name: 'capacity',
    caption: 'The most streams with no miss, for each way of spending the memory.',
    draw: capacityPlot,
  },
  {
    name: 'best',
    caption:
      'Each scheduler on the layout that gives it the most streams, and what is left for best-effort work at that load.',
    draw: bestTable,
  },
];
