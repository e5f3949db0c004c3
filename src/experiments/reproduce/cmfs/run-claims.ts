import { difference, exactly, mean, ratio, type Estimate, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Claim } from '../paper.ts';
import type { Comparison } from '../verdict.ts';
import { bestShare, inSeconds, resultsAt, startsOf, THROUGHPUT_BUFFERS, WREN_V } from './readings.ts';
import { ARRIVALS, HYSTERESIS, POLICIES, STARTS, SWINGS, THROUGHPUT } from './studies.ts';

const WAIT = 'cmfs.interactive.waitMs.mean';
const LOW = 'scheduler.hysteresis.interactive.low';
const HIGH = 'scheduler.hysteresis.interactive.high';
const FITTED = "This depends on the Wren V's seek curve, whose shape was chosen after seeing the results of Fig. 11.";
const OTHER_POLICIES = ['greedy', 'cyclical-plan', 'aggressive-greedy', 'aggressive-cyclical-plan'];

const exceeds = (what: string, first: Samples, second: Samples, unit: string): Comparison => ({
  what,
  unit,
  paper: { above: 0 },
  neutral: 0,
  ours: mean(difference(first, second)),
});

const timeToSlack = (evidence: Evidence, policy: string, slackSeconds: number): Samples =>
  inSeconds(
    evidence.samples(POLICIES, { 'scheduler.policy': policy }, `cmfs.disks.0.timeToSlackMs.${1000 * slackSeconds}`),
  );

const leadsOverGreedy = (evidence: Evidence, prefix = ''): Comparison[] =>
  [1, 2, 3].map((slack) =>
    exceeds(
      `lead of Cyclical Plan over Greedy at ${slack} s of slack`,
      timeToSlack(evidence, `${prefix}greedy`, slack),
      timeToSlack(evidence, `${prefix}cyclical-plan`, slack),
      's',
    ),
  );

const waitAt = (evidence: Evidence, low: number, high: number): Samples =>
  evidence.samples(HYSTERESIS, { [LOW]: `${low} s`, [HIGH]: `${high} s` }, WAIT);

/** H2 − H1 where the mean wait is least. The interval spans the best widths of single seeds. */
function bestWidth(evidence: Evidence, low: string | number): Estimate {
  const tried = evidence.points(HYSTERESIS, { [LOW]: low }).map(({ at }) => ({
    width: parseFloat(String(at[HIGH])) - parseFloat(String(low)),
    waits: evidence.samples(HYSTERESIS, at, WAIT),
  }));
  const bestBy = (wait: (waits: Samples) => number): number =>
    tried.reduce((best, each) => (wait(each.waits) < wait(best.waits) ? each : best)).width;
  const value = bestBy((waits) => mean(waits).value);
  const all = [value, ...tried[0]!.waits.map((_, seed) => bestBy((waits) => waits[seed]!))];
  return { value, interval: [Math.min(...all), Math.max(...all)] };
}

/** For each seed, the lowest rate of arrivals at which the gate shuts for at least this share of the requests. */
function onset(evidence: Evidence, buffer: string, share: number): Estimate {
  const rates = evidence.values(ARRIVALS, 'arrivals').map((arrivals) => ({
    arrivals: Number(arrivals),
    shuts: resultsAt(evidence, ARRIVALS, { buffer, arrivals }).map(
      ({ interactive }) => interactive.gateClosings >= share * interactive.operations,
    ),
  }));
  return mean(rates[0]!.shuts.map((_, seed) => rates.find(({ shuts }) => shuts[seed])?.arrivals ?? NaN));
}

const ONSETS = [
  ['500 KB', 5],
  ['1 MB', 10],
] as const;

function swings(evidence: Evidence, seeks: string | number): Comparison[] {
  const at = (arrivals: number, figure: string): Samples =>
    evidence.samples(SWINGS, { seeks, arrivals }, `cmfs.${figure}`);
  return [
    {
      what: 'mean slack over H_buffer at 10 a second',
      paper: 1,
      ours: mean(ratio(at(10, 'meanSlackMs'), at(10, 'disks.0.bufferSlackMs'))),
    },
    {
      what: 'times that the gate shuts at 20 a second',
      paper: { atLeast: 2 },
      ours: mean(at(20, 'interactive.gateClosings')),
    },
    {
      what: 'mean slack at 20 a second',
      unit: 's',
      paper: { atLeast: 1, atMost: 2 },
      ours: mean(inSeconds(at(20, 'meanSlackMs'))),
    },
  ];
}

const shareAt = (evidence: Evidence, low: number, high: number): Samples =>
  evidence.samples(
    THROUGHPUT,
    {
      'scheduler.buffer': '4 MB',
      'scheduler.hysteresis.background.low': `${low} s`,
      'scheduler.hysteresis.background.high': `${high} s`,
    },
    'cmfs.background.share',
  );

function starts(evidence: Evidence, variant: string | number): Comparison[] {
  const results = resultsAt(evidence, STARTS, { variant });
  const gapBefore = (session: number): Samples =>
    difference(startsOf(results, session), startsOf(results, session - 1));
  const aboutASecond = { unit: 's', paper: { atLeast: 1 / Math.sqrt(10), atMost: Math.sqrt(10) } };
  const growths = [2, 3, 4, 5].map((session) => mean(difference(gapBefore(session), gapBefore(session - 1))));
  return [
    { what: 'mean start-up time', ...aboutASecond, ours: mean(results.map(({ startupMs }) => startupMs.mean / 1000)) },
    { what: 'start of the sixth session', ...aboutASecond, ours: mean(startsOf(results, 5)) },
    {
      what: 'least growth from one mean gap to the next',
      unit: 's',
      paper: { above: 0 },
      neutral: 0,
      ours: growths.reduce((least, growth) => (growth.value < least.value ? growth : least)),
    },
  ];
}

export const RUN_CLAIMS: readonly Claim[] = [
  {
    id: 'cmfs-6',
    source: '§6.2, Fig. 8',
    text:
      'Up to 3 s of slack, Cyclical Plan builds it somewhat faster than Greedy. Above that all policies do about the same ' +
      '(read as within a tenth at 5 s), but for Static/Minimal, which does worse.',
    studies: [POLICIES],
    compare: (evidence) => {
      const means = OTHER_POLICIES.map((policy) => mean(timeToSlack(evidence, policy, 5)).value);
      const slowest = timeToSlack(evidence, OTHER_POLICIES[means.indexOf(Math.max(...means))]!, 5);
      return [
        ...leadsOverGreedy(evidence),
        {
          what: 'time to 5 s, the slowest of the four over the fastest',
          unit: '×',
          paper: 1,
          ours: exactly(Math.max(...means) / Math.min(...means)),
        },
        exceeds(
          'lag of Static/Minimal behind the slowest of them at 5 s',
          timeToSlack(evidence, 'static', 5),
          slowest,
          's',
        ),
      ];
    },
    cause:
      'The paper takes an interrupt after every block. Here a read reaches its FIFO as it ends, so slack rises in a few large ' +
      'steps, and which policy is first at a mark depends on where its steps fall. Nor does the paper say how Cyclical Plan updates Hᵢ.',
    variations: (evidence) =>
      leadsOverGreedy(evidence, 'aggressive-').map((lead) => ({ ...lead, choice: 'The aggressive form of both' })),
  },
  {
    id: 'cmfs-7',
    source: '§6.3, Fig. 9',
    text:
      'As H2 rises, interactive response falls steeply and then rises. For every H1 it is best when H2 − H1 is about a second, ' +
      `and it is poor at H1 = 0.1 s. ${FITTED}`,
    studies: [HYSTERESIS, SWINGS],
    compare: (evidence) => [
      exceeds(
        'wait with limits of (1, 1.05) s, less that with (1, 2) s',
        waitAt(evidence, 1, 1.05),
        waitAt(evidence, 1, 2),
        'ms',
      ),
      exceeds('wait with (1, 3.3) s, less that with (1, 2) s', waitAt(evidence, 1, 3.3), waitAt(evidence, 1, 2), 'ms'),
      exceeds(
        'wait with (0.1, 1.05) s, less that with (1, 2) s',
        waitAt(evidence, 0.1, 1.05),
        waitAt(evidence, 1, 2),
        'ms',
      ),
      ...evidence.values(HYSTERESIS, LOW).map((low) => ({
        what: `best H2 − H1 at H1 = ${low}`,
        unit: 's',
        paper: 1,
        ours: bestWidth(evidence, low),
      })),
    ],
    cause:
      'Twenty requests a second are close to all that our drive can do, so a wider hysteresis, which wastes fewer seeks, pays ' +
      'for longer; and with narrow limits the queue grows with the run. The best width lies in a flat valley, on a grid of about half a second.',
    variations: (evidence) =>
      evidence.values(SWINGS, 'seeks').map((seeks) => ({
        choice: `Seeks: ${seeks}`,
        what: 'wait with (1, 2) s, in the runs of cmfs-9',
        unit: 'ms',
        ours: mean(evidence.samples(SWINGS, { seeks, arrivals: 20 }, WAIT)),
      })),
  },
  {
    id: 'cmfs-8',
    source: '§6.3, Fig. 10',
    text:
      'With four sessions, response degrades from about 5 arrivals a second at 500 KB and 10 at 1 MB, because slack sometimes ' +
      `reaches H1. "Sometimes" is read as once in a hundred requests. ${FITTED}`,
    studies: [ARRIVALS],
    compare: (evidence) =>
      ONSETS.map(([buffer, paper]) => ({
        what: `arrivals a second from which the gate shuts, ${buffer}`,
        paper,
        ours: onset(evidence, buffer, 0.01),
      })),
    cause:
      'The paper reads its rates off a curve, and gives no geometry. With four sessions these buffers hold little slack, so ' +
      'the rate at which it runs out moves with the bound on an operation, and with the reading of "sometimes".',
    variations: (evidence) =>
      [1000, 50].flatMap((requests) =>
        ONSETS.map(([buffer]) => ({
          choice: `Sometimes: once in ${requests} requests`,
          what: `arrivals a second, ${buffer}`,
          ours: onset(evidence, buffer, 1 / requests),
        })),
      ),
  },
  {
    id: 'cmfs-9',
    source: '§6.3, Fig. 11',
    text:
      'At 10 arrivals a second slack stays near H_buffer, and at 20 it swings between the limits of 1 and 2 s. ' +
      "The shape of the Wren V's seek curve was chosen so that the gate shuts at 20, so that part is a fit and no evidence.",
    studies: [SWINGS],
    compare: (evidence) => swings(evidence, WREN_V),
    cause:
      'Twenty requests a second are close to all that the drive can do beside the sessions, so a small change in the mean seek ' +
      'decides whether slack stays between the limits or climbs away from them for long spells.',
    variations: (evidence) =>
      ['linear', 'root'].flatMap((seeks) =>
        swings(evidence, seeks).map((figure) => ({ ...figure, choice: `Seeks: ${seeks}` })),
      ),
  },
  {
    id: 'cmfs-10',
    source: '§6.4, Figs. 12 and 13',
    text:
      'The background throughput fraction T rises with the buffer. It is low if H2 − H1 is small, if H1 is very small, or if ' +
      'H2 is close to H_buffer. Each is set against (2, 6.9) s, the point of our grid nearest to the rule of thumb for 4 MB.',
    studies: [THROUGHPUT],
    compare: (evidence) => [
      ...THROUGHPUT_BUFFERS.slice(1).map((buffer, below) =>
        exceeds(
          `best T at ${buffer}, less that at ${THROUGHPUT_BUFFERS[below]}`,
          bestShare(evidence, buffer),
          bestShare(evidence, THROUGHPUT_BUFFERS[below]!),
          '',
        ),
      ),
      ...(
        [
          ['a narrow hysteresis', 2, 2.1],
          ['a very small H1', 0.1, 6.9],
          ['H2 close to H_buffer', 2, 7.2],
        ] as const
      ).map(([what, low, high]) =>
        exceeds(`T lost to ${what}, (${low}, ${high}) s`, shareAt(evidence, 2, 6.9), shareAt(evidence, low, high), ''),
      ),
    ],
    cause:
      'A wide hysteresis spreads the short, wasteful operations at either end over a long cycle, so the ends cost little. ' +
      'The paper gives neither the size of a background read nor how close to the ends it went.',
    variations: (evidence) => [
      {
        choice: 'A hysteresis half a second wide',
        what: 'T lost to H1 = 0.1 s, against H1 = 0.5 s',
        ours: mean(difference(shareAt(evidence, 0.5, 1.1), shareAt(evidence, 0.1, 0.6))),
      },
    ],
  },
  {
    id: 'cmfs-11',
    source: '§6.5, Fig. 14',
    text:
      'Six sessions that are asked for at once start with growing gaps, in times on the order of one second. That is read as ' +
      `nearer to 1 s than to 0.1 or 10 s, by ratio. ${FITTED}`,
    studies: [STARTS],
    compare: (evidence) => starts(evidence, '4 MB'),
    cause:
      'A session starts once those that run have built up the longer cycle of the new WAS. While few run that takes only an ' +
      'operation or two, and slack left from one start can pay for the next, so the early gaps are uneven. The times rest on ' +
      'how far real operations stay below their bound, which the paper does not say.',
    variations: (evidence) =>
      evidence
        .values(STARTS, 'variant')
        .slice(1)
        .flatMap((variant) =>
          starts(evidence, variant)
            .slice(1)
            .map((figure) => ({ ...figure, choice: String(variant) })),
        ),
  },
];
