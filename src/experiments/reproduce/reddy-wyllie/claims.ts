import { counted } from '../../../common/table.ts';
import { least, mean, paired, ratio, type Estimate, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Claim, Variation } from '../paper.ts';
import type { Comparison } from '../verdict.ts';
import { BUS, BUS_CHOICES, CAPACITY, CHOICES, FIRST_DISK, RESPONSE } from './studies.ts';

const DEFERRED = 'deferred';
const PROMPT = 'not deferred';
const TRACKS = [1, 2, 5, 15];
const unit = 'streams';

const capacity = (evidence: Evidence, policy: string, tracks: number, deadlines: string): Samples =>
  evidence.samples(CAPACITY, { policy, tracks, deadlines });

/** Two capacities, each the least over the seeds, put together. The interval also spans the pairs of single seeds. */
function ofLeasts(first: Samples, second: Samples, combine: (first: number, second: number) => number): Estimate {
  const value = combine(Math.min(...first), Math.min(...second));
  const all = [value, ...paired(first, second, combine)];
  return { value, interval: [Math.min(...all), Math.max(...all)] };
}

const lead = (first: Samples, second: Samples): Estimate => ofLeasts(first, second, (a, b) => a - b);

const leads = (what: string, ours: Estimate): Comparison => ({ what, unit, paper: { above: 0 }, neutral: 0, ours });

const readings = (evidence: Evidence, what: string, figure: (at: (name: string) => Samples) => Estimate): Variation[] =>
  evidence.values(CHOICES, 'reading').map((reading) => ({
    choice: `Aperiodic load: ${reading}`,
    what,
    unit,
    ours: figure((name) => evidence.samples(CHOICES, { reading, case: name })),
  }));

const OVERLAPS = ['reads on while waiting', 'transfer after the read', 'no buffer'];

const onBus = (evidence: Evidence, disks: string, deadlines: string): Samples =>
  evidence.samples(BUS, { disks, deadlines, tracks: 5 });

const timesOneDisk = (evidence: Evidence, three: Samples, deadlines: string): Estimate =>
  ofLeasts(three, onBus(evidence, 'one disk', deadlines), (a, b) => a / b);

const overlapTotals = (evidence: Evidence): Variation[] =>
  OVERLAPS.map((bus) => ({
    choice: `Disk and bus: ${bus}`,
    what: 'three disks together, deferred',
    unit,
    ours: least(evidence.samples(BUS_CHOICES, { bus, deadlines: DEFERRED })),
  }));

const BUS_CAUSE =
  "The paper's disks seem to lose more time to the bus than its text describes. It gives no overheads for commands or " +
  'arbitration, so ours have none; a transfer that follows the read loses more than the paper does.';

export const CLAIMS: readonly Claim[] = [
  {
    id: 'reddy-1',
    source: '§4.2',
    text: 'EDF carries 13 streams at one track with deferred deadlines.',
    studies: [CAPACITY, CHOICES],
    compare: (evidence) => [
      { what: 'EDF, 1 track, deferred', unit, paper: 13, ours: least(capacity(evidence, 'EDF', 1, DEFERRED)) },
    ],
    cause:
      "By the paper's own figures a request takes 9.4 + 11.1 ms on average, so a period holds 13.7 of them, and aperiodic " +
      'requests take 1.4. Thirteen streams fit only if the rate limit, which the paper does not give, holds some of those back for good.',
    variations: (evidence) => readings(evidence, 'EDF, 1 track, deferred', (at) => least(at('EDF, 1 track, deferred'))),
  },
  {
    id: 'reddy-2',
    source: '§4.2',
    text: 'EDF carries 12 streams at two tracks when deadlines are not deferred.',
    studies: [CAPACITY, CHOICES],
    compare: (evidence) => [
      { what: 'EDF, 2 tracks, not deferred', unit, paper: 12, ours: least(capacity(evidence, 'EDF', 2, PROMPT)) },
    ],
    cause:
      'With no rate limit, the worst burst of aperiodic requests in one period decides, and longer runs meet worse ones.',
    variations: (evidence) => readings(evidence, 'EDF, 2 tracks, not deferred', (at) => least(at('EDF, 2 tracks'))),
  },
  {
    id: 'reddy-3',
    source: '§4.2',
    text: 'Deferring deadlines at one track carries more than doubling the request, with less buffer: by one stream under EDF, and likewise under the others.',
    studies: [CAPACITY, CHOICES],
    compare: (evidence) =>
      ['EDF', 'CSCAN', 'SCAN-EDF'].map((policy) =>
        leads(
          `${policy}: 1 track deferred, less 2 tracks not deferred`,
          lead(capacity(evidence, policy, 1, DEFERRED), capacity(evidence, policy, 2, PROMPT)),
        ),
      ),
    cause:
      'The two are within a stream or two of each other. Deferring guards against bursts, which short runs meet less ' +
      'often, while a larger request saves seeks at any length.',
    variations: (evidence) =>
      readings(evidence, 'the same difference under EDF', (at) =>
        lead(at('EDF, 1 track, deferred'), at('EDF, 2 tracks')),
      ),
  },
  {
    id: 'reddy-4',
    source: '§4.2, Fig. 2',
    text: 'At one track, deferring deadlines gains 4 streams under CSCAN and 9 under SCAN-EDF.',
    studies: [CAPACITY, CHOICES],
    compare: (evidence) =>
      (
        [
          ['CSCAN', 4],
          ['SCAN-EDF', 9],
        ] as const
      ).map(([policy, paper]) => ({
        what: `gain from deferring under ${policy}`,
        unit,
        paper,
        neutral: 0,
        ours: lead(capacity(evidence, policy, 1, DEFERRED), capacity(evidence, policy, 1, PROMPT)),
      })),
    cause:
      'The gain is protection from rare bursts of aperiodic requests, so it grows with the length of the run and shrinks under a rate limit.',
    variations: (evidence) =>
      readings(evidence, 'gain from deferring under SCAN-EDF', (at) =>
        lead(at('SCAN-EDF, 1 track, deferred'), at('SCAN-EDF, 1 track')),
      ),
  },
  {
    id: 'reddy-5',
    source: '§4.2, Fig. 2',
    text: 'With deferred deadlines CSCAN carries the most and EDF the fewest, and the policies differ less at large requests.',
    studies: [CAPACITY],
    compare(evidence) {
      const gap = (first: string, second: string, tracks: number): Estimate =>
        lead(capacity(evidence, first, tracks, DEFERRED), capacity(evidence, second, tracks, DEFERRED));
      const spread = (tracks: number): number => gap('CSCAN', 'EDF', tracks).value;
      return [
        ...TRACKS.map((tracks) => ({
          what: `CSCAN less SCAN-EDF, ${counted(tracks, 'track')}`,
          unit,
          paper: { atLeast: 0 },
          ours: gap('CSCAN', 'SCAN-EDF', tracks),
        })),
        // The paper says that at large requests the policies do not differ significantly, so a tie there agrees with it.
        ...TRACKS.map((tracks) => ({
          ...leads(`SCAN-EDF less EDF, ${counted(tracks, 'track')}`, gap('SCAN-EDF', 'EDF', tracks)),
          ...(tracks > 2 && { paper: { atLeast: 0 } }),
        })),
        leads("CSCAN's lead over EDF at 1 track, less that at 15", { value: spread(1) - spread(15) }),
      ];
    },
    cause:
      'At large requests the policies are within a stream of one another, so one unlucky seed changes their order.',
  },
  {
    id: 'reddy-6',
    source: '§4.3, Fig. 3',
    text: 'Aperiodic requests are answered fastest under SCAN-EDF, a little more slowly under EDF, and most slowly under CSCAN.',
    studies: [RESPONSE],
    compare(evidence) {
      const response = (policy: string, tracks: number): Samples =>
        evidence.samples(RESPONSE, { policy, tracks, deadlines: DEFERRED }, 'bestEffort.responseMs.mean');
      return (
        [
          ['EDF', 'SCAN-EDF'],
          ['CSCAN', 'EDF'],
        ] as const
      ).flatMap(([slower, faster]) =>
        TRACKS.map((tracks) => ({
          what: `response under ${slower} over that under ${faster}, ${counted(tracks, 'track')}, deferred`,
          unit: '×',
          paper: { above: 1 },
          neutral: 1,
          ours: mean(ratio(response(slower, tracks), response(faster, tracks))),
        })),
      );
    },
    cause:
      'EDF and SCAN-EDF differ only by the seek of the request in progress, which is a small share of a large request.',
  },
  {
    id: 'reddy-7',
    source: '§4.3',
    text: 'STAGEDF and PCSCAN do less well than SCAN-EDF. The paper names no measure and no case; here it is capacity at one and two tracks, where policies differ.',
    studies: [CAPACITY, CHOICES],
    compare: (evidence) =>
      [DEFERRED, PROMPT].flatMap((deadlines) =>
        ['STAGEDF', 'PCSCAN'].flatMap((policy) =>
          [1, 2].map((tracks) =>
            leads(
              `SCAN-EDF less ${policy}, ${counted(tracks, 'track')}, ${deadlines}`,
              lead(capacity(evidence, 'SCAN-EDF', tracks, deadlines), capacity(evidence, policy, tracks, deadlines)),
            ),
          ),
        ),
      ),
    cause:
      'The paper may mean deferred deadlines only. When they are not deferred, a burst of aperiodic requests early in a ' +
      'period delays a whole batch that is due at once, while staggered streams can use the time before the burst as well.',
    variations: (evidence) =>
      readings(evidence, 'SCAN-EDF, 1 track, not deferred', (at) => least(at('SCAN-EDF, 1 track'))),
  },
  {
    id: 'reddy-8',
    source: '§4.4',
    text: 'Three disks on one bus carry 15, 14 and 14 streams at five tracks with deferred deadlines.',
    studies: [BUS, BUS_CHOICES],
    compare: (evidence) => [
      { what: 'three disks together', unit, paper: 43, ours: least(onBus(evidence, 'three disks', DEFERRED)) },
    ],
    cause: BUS_CAUSE,
    variations: overlapTotals,
  },
  {
    id: 'reddy-9',
    source: '§4.4, Fig. 4',
    text: 'At five tracks three disks carry 2.1 times as much as one with deferred deadlines, and 1.8 times without.',
    studies: [BUS, BUS_CHOICES],
    compare: (evidence) =>
      (
        [
          [DEFERRED, 2.1],
          [PROMPT, 1.8],
        ] as const
      ).map(([deadlines, paper]) => ({
        what: `three disks over one, ${deadlines}; a bus with no contention would give 3`,
        unit: '×',
        paper,
        neutral: 3,
        ours: timesOneDisk(evidence, onBus(evidence, 'three disks', deadlines), deadlines),
      })),
    cause: BUS_CAUSE,
    variations: (evidence) =>
      OVERLAPS.flatMap((bus) =>
        [DEFERRED, PROMPT].map((deadlines) => ({
          choice: `Disk and bus: ${bus}`,
          what: `three disks over one as built, ${deadlines}`,
          unit: '×',
          ours: timesOneDisk(evidence, evidence.samples(BUS_CHOICES, { bus, deadlines }), deadlines),
        })),
      ),
  },
  {
    id: 'reddy-10',
    source: '§4.4',
    text: 'A sixteenth stream on the first disk cuts the other two from 14 streams each to 7.',
    studies: [FIRST_DISK],
    compare(evidence) {
      const others = (first: number): Samples => evidence.samples(FIRST_DISK, { 'streams.1.count': first });
      return [
        { what: 'the other two together, beside 16', unit, paper: 14, ours: least(others(16)) },
        { what: 'what they lose from 15 to 16', unit, paper: 14, neutral: 0, ours: lead(others(15), others(16)) },
      ];
    },
    cause: `The cliff comes when the first disk is nearly always busy, and ours gets there with more streams. ${BUS_CAUSE}`,
    variations: (evidence) =>
      [17, 18, 19, 20].map((first) => ({
        choice: `${first} streams on the first disk`,
        what: 'the other two together',
        unit,
        ours: least(evidence.samples(FIRST_DISK, { 'streams.1.count': first })),
      })),
  },
];
