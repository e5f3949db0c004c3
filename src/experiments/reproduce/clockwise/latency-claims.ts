import type { Coordinates } from '../../sweep/axes.ts';
import { difference, exactly, mean, ratio, type Estimate, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Claim, Variation } from '../paper.ts';
import type { Comparison } from '../verdict.ts';
import { BURSTS, fullLoad, geometricMean, LATENCY, latencyAt, missesAt, SLACK } from './studies.ts';

/** About half of what rotation admits. */
const MODERATE_VIDEOS = 12;

const day = (placement: string, videos: number): Coordinates => ({ period: 'day', placement, videos });
const busy = (videos: number): Coordinates => ({ period: 'busy', placement: 'rotation', videos });
const dayAtFullLoad = (evidence: Evidence, placement: string): Coordinates =>
  day(placement, fullLoad(evidence, placement).videos);

const ratios = (evidence: Evidence, where: Coordinates, first: string, second: string, study = LATENCY): Samples =>
  ratio(
    latencyAt(evidence, study, { ...where, policy: first }),
    latencyAt(evidence, study, { ...where, policy: second }),
  );

const exceeds = (what: string, samples: Samples): Comparison => ({
  what,
  paper: { above: 1 },
  neutral: 1,
  ours: mean(samples),
});

/** By how many per cent the slower of LST and ΔL is slower. */
const gap = (evidence: Evidence, where: Coordinates): Samples =>
  ratios(evidence, where, 'LST', 'ΔL').map((each) => 100 * (Math.max(each, 1 / each) - 1));

const narrowing = (evidence: Evidence, rotation: Coordinates): Estimate =>
  mean(difference(gap(evidence, rotation), gap(evidence, dayAtFullLoad(evidence, 'random'))));

const byBurst = (evidence: Evidence, placement: string, first: string, second: string): Variation[] =>
  evidence.values(BURSTS, 'burst').map((burst) => ({
    choice: `The busiest 20 minutes, in bursts of ${burst}`,
    what: `${first} ÷ ${second} under ${placement}, geometric mean`,
    ours: geometricMean(ratios(evidence, { placement, burst }, first, second, BURSTS)),
  }));

export const LATENCY_CLAIMS: readonly Claim[] = [
  {
    id: 'clockwise-7',
    source: '§4.3, Fig. 3',
    text: `At light to moderate load, best-effort latency is comparable under LST and ΔL, and worst under EDF. Read at ${MODERATE_VIDEOS} videos under rotation, with "comparable" as a ratio of 1.`,
    studies: [LATENCY],
    compare(evidence) {
      const where = day('rotation', MODERATE_VIDEOS);
      return [
        { what: 'latency, ΔL ÷ LST', paper: 1, ours: mean(ratios(evidence, where, 'ΔL', 'LST')) },
        exceeds('EDF ÷ ΔL', ratios(evidence, where, 'EDF', 'ΔL')),
        exceeds('EDF ÷ LST', ratios(evidence, where, 'EDF', 'LST')),
      ];
    },
    cause: 'The load that stands in for the cello trace has other bursts.',
    variations: (evidence) => [
      {
        choice: 'The busiest 20 minutes',
        what: 'ΔL ÷ LST',
        ours: mean(ratios(evidence, busy(MODERATE_VIDEOS), 'ΔL', 'LST')),
      },
    ],
  },
  {
    id: 'clockwise-8',
    source: '§4, §4.3, §4.4, Fig. 3',
    text: 'At extreme load ΔL has the lowest best-effort latency, and LST is worse even than EDF. Read at the last load that is admitted.',
    studies: [LATENCY, BURSTS, SLACK],
    compare(evidence) {
      const where = dayAtFullLoad(evidence, 'rotation');
      return [
        exceeds('latency under rotation, EDF ÷ ΔL', ratios(evidence, where, 'EDF', 'ΔL')),
        exceeds('LST ÷ ΔL', ratios(evidence, where, 'LST', 'ΔL')),
        exceeds('LST ÷ EDF', ratios(evidence, where, 'LST', 'EDF')),
        exceeds(
          'with large buffers, LST ÷ ΔL',
          ratios(evidence, dayAtFullLoad(evidence, 'large buffers'), 'LST', 'ΔL'),
        ),
      ];
    },
    cause:
      'The order depends on the length of the bursts, which the paper does not give. LST can put real-time work off for ' +
      'most of a period, which is longer than ΔL, so it serves a short burst at once. Only a burst that outlasts that ' +
      'brings the seeks to and fro that the paper blames.',
    variations: (evidence) => [
      ...byBurst(evidence, 'rotation', 'LST', 'ΔL'),
      ...byBurst(evidence, 'rotation', 'LST', 'EDF'),
    ],
  },
  {
    id: 'clockwise-9',
    source: '§4.3, Fig. 3',
    text:
      'Random placement raises best-effort latency, and narrows the gap between LST and ΔL. Latencies are read at the last ' +
      'load that random placement admits, and each gap at the last load of its own placement.',
    studies: [LATENCY, BURSTS, SLACK],
    compare(evidence) {
      const { videos } = fullLoad(evidence, 'random');
      const under = (placement: string, policy: string | number): Samples =>
        latencyAt(evidence, LATENCY, { ...day(placement, videos), policy });
      return [
        ...evidence
          .values(LATENCY, 'policy')
          .map((policy) =>
            exceeds(
              `latency under ${policy}, random ÷ rotation`,
              ratio(under('random', policy), under('rotation', policy)),
            ),
          ),
        {
          what: 'gap under rotation less that under random',
          unit: '%',
          paper: { above: 0 },
          neutral: 0,
          ours: narrowing(evidence, dayAtFullLoad(evidence, 'rotation')),
        },
      ];
    },
    cause:
      "The paper's gap is ΔL's lead at extreme load, which short bursts do not give (clockwise-8). With them a gap is " +
      "LST's lead, and it opens when a burst needs more than ΔL. Scattered requests take longer, so they need more. " +
      'The ratios for long bursts go with those of clockwise-8 for rotation.',
    variations: (evidence) => [
      {
        choice: 'Both gaps at the same load',
        what: 'gap under rotation less that under random',
        unit: '%',
        ours: narrowing(evidence, day('rotation', fullLoad(evidence, 'random').videos)),
      },
      ...byBurst(evidence, 'random', 'LST', 'ΔL'),
    ],
  },
  {
    id: 'clockwise-10',
    source: '§4, footnote 8',
    text: 'With best-effort requests of 4 KB, LST misses no deadline.',
    studies: [LATENCY, BURSTS],
    compare: (evidence) => [
      {
        what: 'misses under LST, at all loads and placements',
        paper: 0,
        ours: exactly(missesAt(evidence, LATENCY, { policy: 'LST' })),
      },
    ],
    cause:
      'LST plans only for requests that are released, so work that it has put off can collide with later releases.',
    variations: (evidence) => [
      {
        choice: 'Full load, with bursts of every length',
        what: 'misses under LST',
        ours: exactly(missesAt(evidence, BURSTS, { policy: 'LST' })),
      },
    ],
  },
  {
    id: 'clockwise-11',
    source: '§4.5, Fig. 4',
    text: "On the busiest 20 minutes of the cello trace, the authors' simulator and their real server have nearly the same latencies.",
    studies: [],
    compare: () => [],
    cause:
      "It cannot be measured. It compares the authors' simulator with their hardware on HP's cello trace, and we have " +
      'none of the three. The text gives no latency to compare with.',
  },
];
