import { admit } from '../../admit/admit.ts';
import { exactly, type Estimate } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Claim } from '../paper.ts';
import {
  admittedLoads,
  BURSTS,
  EXAMPLE,
  fullLoad,
  LATENCY,
  missesAt,
  OUR_READING,
  resultsAt,
  SLACK,
  THEOREM,
} from './studies.ts';

export const PAPER_RANGE = { least: 15.6, most: 21 };

function marginBeyondSlack(evidence: Evidence, formula: string): Estimate {
  const { leastMarginMs, slackMs } = resultsAt(evidence, THEOREM, { formula, 'best-effort': 'none' })[0]!.clockwise!;
  // The periods come from rates, so they are a nanosecond off their whole milliseconds.
  return exactly(Math.round((leastMarginMs! - slackMs!) * 1000) / 1000);
}

const counterexampleMisses = (evidence: Evidence, formula: string): Estimate =>
  exactly(missesAt(evidence, THEOREM, { formula, 'best-effort': 'one request' }));

function longestHarmless(evidence: Evidence, policy: string): Estimate {
  const lengths = evidence.values(EXAMPLE, 'length').map(Number);
  return exactly(Math.max(...lengths.filter((length) => missesAt(evidence, EXAMPLE, { policy, length }) === 0)));
}

const capacities = (evidence: Evidence, reading: string | number): number[] =>
  evidence.values(SLACK, 'placement').map((placement) => fullLoad(evidence, placement, reading).mibPerSecond);

const otherReadings = (evidence: Evidence): (string | number)[] =>
  evidence.values(SLACK, 'reading').filter((reading) => reading !== OUR_READING);

const capacityRatio = (evidence: Evidence, first: string, second: string): Estimate =>
  exactly(fullLoad(evidence, first).mibPerSecond / fullLoad(evidence, second).mibPerSecond);

const SLOW_VIDEO_ALONE = Object.fromEntries([0, 1, 3, 4].map((group) => [`streams.${group}.count`, 0]));

export const ADMISSION_CLAIMS: readonly Claim[] = [
  {
    id: 'clockwise-1',
    source: '§3.2, Theorem 1',
    text: 'Each real-time request ends at least ΔL before its deadline. Tried on one task of 3 ms in 7 ms and three of 2 ms in 11 ms.',
    studies: [THEOREM],
    compare: (evidence) => [
      {
        what: 'least margin less ΔL, as printed',
        unit: 'ms',
        paper: { atLeast: 0 },
        ours: marginBeyondSlack(evidence, 'printed'),
      },
    ],
    cause:
      'The theorem is false as printed. Definition 1 looks no further than the longest period, and these tasks are ' +
      'tightest at twice that. Spindle searches on.',
    variations: (evidence) => [
      {
        choice: 'Corrected ΔL',
        what: 'least margin less ΔL',
        unit: 'ms',
        ours: marginBeyondSlack(evidence, 'corrected'),
      },
    ],
  },
  {
    id: 'clockwise-2',
    source: '§3.2, §4.3',
    text: 'The ΔL scheduler never misses a deadline.',
    studies: [LATENCY, BURSTS, THEOREM],
    compare: (evidence) => [
      {
        what: 'misses in all the experiments, with the corrected ΔL',
        paper: 0,
        ours: exactly(missesAt(evidence, LATENCY, { policy: 'ΔL' }) + missesAt(evidence, BURSTS, { policy: 'ΔL' })),
      },
      {
        what: 'misses on the tasks of clockwise-1, with ΔL as printed',
        paper: 0,
        ours: counterexampleMisses(evidence, 'printed'),
      },
    ],
    cause: 'The guarantee rests on Theorem 1, so with ΔL as printed it can lend slack that is not there.',
    variations: (evidence) => [
      {
        choice: 'Corrected ΔL',
        what: 'misses on the tasks of clockwise-1',
        ours: counterexampleMisses(evidence, 'corrected'),
      },
    ],
  },
  {
    id: 'clockwise-3',
    source: '§1',
    text: 'Under LST, a stream of 120 ms in every 200 ms misses if it is released 1 ms after a best-effort request of over 80 ms began.',
    studies: [EXAMPLE],
    compare: (evidence) => [
      {
        what: 'longest request that causes no miss under LST',
        unit: 'ms',
        paper: 80,
        ours: longestHarmless(evidence, 'LST'),
      },
      {
        what: 'misses under ΔL, at any length',
        paper: 0,
        ours: exactly(missesAt(evidence, EXAMPLE, { policy: 'ΔL' })),
      },
    ],
    cause: 'The release is at 1 ms, so the deadline is at 201 ms and not at 200 ms.',
    variations: (evidence) => [
      {
        choice: 'EDF in place of LST',
        what: 'longest request that causes no miss',
        unit: 'ms',
        ours: longestHarmless(evidence, 'EDF'),
      },
    ],
  },
  {
    id: 'clockwise-4',
    source: '§4.1, Fig. 2',
    text: 'Three disks admit from 15.6 to 21 MB/s, according to the placement and the block size.',
    studies: [SLACK],
    compare(evidence) {
      const all = capacities(evidence, OUR_READING);
      return [
        {
          what: 'the placement that admits least',
          unit: 'MiB/s',
          paper: PAPER_RANGE.least,
          ours: exactly(Math.min(...all)),
        },
        {
          what: 'the placement that admits most',
          unit: 'MiB/s',
          paper: PAPER_RANGE.most,
          ours: exactly(Math.max(...all)),
        },
      ];
    },
    cause:
      'Our drive is probably too slow. It takes the 120 ms for 1 MB as time on the media, and slows from there towards the ' +
      'inner zones, which decide what random placement admits. But §3.1 says that the real drive can overload a 10 MB/s bus, ' +
      'so the 120 ms may be set by the bus, or include the seek and the turn. The mix of fast and slow videos is a guess too.',
    variations: (evidence) =>
      otherReadings(evidence).flatMap((reading) => {
        const all = capacities(evidence, reading);
        const choice = `Drive: ${reading}`;
        return [
          { choice, what: 'least', unit: 'MiB/s', ours: exactly(Math.min(...all)) },
          { choice, what: 'most', unit: 'MiB/s', ours: exactly(Math.max(...all)) },
        ];
      }),
  },
  {
    id: 'clockwise-5',
    source: '§4.3, §4.4',
    text: 'Random and memory-optimised placement admit less than rotation, and large buffers admit more than small ones.',
    studies: [SLACK],
    compare: (evidence) => [
      {
        what: 'random ÷ rotation',
        paper: { below: 1 },
        neutral: 1,
        ours: capacityRatio(evidence, 'random', 'rotation'),
      },
      {
        what: 'memory optimised ÷ rotation',
        paper: { below: 1 },
        neutral: 1,
        ours: capacityRatio(evidence, 'memory optimised', 'rotation'),
      },
      {
        what: 'large buffers ÷ small',
        paper: { above: 1 },
        neutral: 1,
        ours: capacityRatio(evidence, 'large buffers', 'memory optimised'),
      },
    ],
    cause: 'Load grows by whole videos, so a small difference can be lost in one step.',
  },
  {
    id: 'clockwise-6',
    source: '§4.1, Fig. 2',
    text:
      'One stream under rotation leaves slightly less than 3 s of slack, and doubled buffers double the slack. The stream ' +
      'is read as the slow video with its audio, whose period is the nearest to 3 s, and its slack as about 3 s.',
    studies: [SLACK],
    commands: [
      `admit clockwise-experiment ${Object.keys(SLOW_VIDEO_ALONE)
        .map((path) => `--set ${path}=0`)
        .join(' ')}`,
    ],
    async compare(evidence) {
      const { slackMs } = await admit('clockwise-experiment', { set: SLOW_VIDEO_ALONE });
      const lightSlack = (placement: string): number => admittedLoads(evidence, placement)[0]!.slackMs;
      return [
        { what: 'slack with one slow video', unit: 'ms', paper: 3000, ours: exactly(Number(slackMs)) },
        {
          what: 'slack with large buffers ÷ with small, one video',
          paper: 2,
          neutral: 1,
          ours: exactly(lightSlack('large buffers') / lightSlack('memory optimised')),
        },
      ];
    },
    cause: 'The paper does not say which video it plays first.',
    variations: (evidence) => [
      {
        choice: 'The fast video first',
        what: 'slack',
        unit: 'ms',
        ours: exactly(admittedLoads(evidence, 'rotation')[0]!.slackMs),
      },
    ],
  },
];
