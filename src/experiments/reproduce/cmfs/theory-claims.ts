import { exactly, type Estimate } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Claim } from '../paper.ts';
import type { Comparison } from '../verdict.ts';
import { BOUNDS, mostSessions, offer, sessionLimit, type Bound, type Server } from './analysis.ts';
import { minimalSetTrials, orderTrials } from './exhaustive.ts';
import { WREN_V } from './readings.ts';
import { GUARANTEE, SWINGS } from './studies.ts';

const TRIALS = 300;
/** These claims need no run, and are worked out whenever the report is written. */
const commands = ['reproduce cmfs --out cmfs'];

/** The buffers with which the paper reaches 90% of the limit. */
export const NINETY_PER_CENT = [
  { rate: '1.4 Mbit/s', megabytes: 4 },
  { rate: '64 kbit/s', megabytes: 85 },
] as const;

const never = (what: string, ours: Estimate): Comparison => ({ what, paper: { atLeast: 0, atMost: 0 }, ours });

const disagreements = (trials: readonly { computed: unknown; searched: unknown }[]): Estimate =>
  exactly(trials.filter(({ computed, searched }) => String(computed) !== String(searched)).length);

const starvations = (evidence: Evidence, admission: string): Estimate =>
  exactly(
    evidence
      .points(GUARANTEE, { admission })
      .flatMap(({ at }) => evidence.samples(GUARANTEE, at, 'cmfs.starvations'))
      .reduce((sum, count) => sum + count),
  );

const sharesOfLimit = (bound: Bound) =>
  NINETY_PER_CENT.map(({ rate, megabytes }) => {
    const server: Server = { drive: 'Wren V', bound, rate };
    const sessions = mostSessions(server, `${megabytes} MB`);
    return {
      what: `share of the limit with ${megabytes} MB (${sessions} sessions of ${rate})`,
      unit: '%',
      ours: exactly((100 * sessions) / sessionLimit(server)),
    };
  });

export const THEORY_CLAIMS: readonly Claim[] = [
  {
    id: 'cmfs-1',
    source: 'Claim 4, §5.2',
    text:
      'No policy starves an accepted session. As printed the rules can: Eq. 19 is a block short, Greedy may read nothing, ' +
      'and start-up forgets the cushion. The verdict is on the repaired rules that docs/cmfs.md lists.',
    studies: [GUARANTEE],
    compare: (evidence) => [never('starvations in all runs of the five policies', starvations(evidence, 'workahead'))],
    cause: 'An operation took longer than its bound, or a policy spent slack that it did not have.',
    variations: (evidence) => [
      {
        choice: 'As a control, no acceptance test',
        what: 'starvations under Cyclical Plan',
        ours: starvations(evidence, 'none'),
      },
    ],
  },
  {
    id: 'cmfs-2',
    source: 'Claim 7, §4.1',
    text: 'The algorithm finds the minimal feasible WAS. Ours reaches it by a fixed point, and stops at L < D where the paper prints L ≤ D.',
    studies: [],
    commands,
    compare: () => [
      never(`of ${TRIALS} small disks, those where exhaustive search differs`, disagreements(minimalSetTrials(TRIALS))),
    ],
    cause: 'A tie between the length of a cycle and the time that its data lasts was decided wrongly.',
  },
  {
    id: 'cmfs-3',
    source: 'Claim 8, §5.1',
    text: 'The order of rising workahead gives the most slack. Hⱼ is read as that of the session in place j.',
    studies: [],
    commands,
    compare: () => [
      never(`of ${TRIALS} states, those where the best of all orders differs`, disagreements(orderTrials(TRIALS))),
    ],
    cause: "The paper's Hⱼ pairs session j with place j.",
  },
  {
    id: 'cmfs-4',
    source: '§6.1, Fig. 7',
    text:
      'On a Wren V, 90% of the limit takes 4 MB at 1.4 Mbit/s and 85 MB at 64 kbit/s. The paper does not say which bound it ' +
      'used. The verdict is on the longest seek and the rate, which are all that §6.1 gives; its own Eq. 16 admits fewer.',
    studies: [],
    commands,
    compare: () => sharesOfLimit('seek-only').map((figure) => ({ ...figure, paper: 90 })),
    cause: 'Sessions come in whole numbers, and the block size and the bound are not given.',
    variations: () => sharesOfLimit('Eq. 16').map((figure) => ({ ...figure, choice: 'Bound: Eq. 16' })),
  },
  {
    id: 'cmfs-5',
    source: '§6.3, Fig. 9',
    text: 'With three sessions and 2 MB, the buffer limit of slack is 3.4 s.',
    studies: [SWINGS],
    commands: ['admit cmfs-interactive'],
    compare: (evidence) => {
      const [slackMs] = evidence.samples(SWINGS, { seeks: WREN_V, arrivals: 10 }, 'cmfs.disks.0.bufferSlackMs');
      return [
        { what: "H_buffer under the simulated drive's bound", unit: 's', paper: 3.4, ours: exactly(slackMs! / 1000) },
      ];
    },
    cause: 'The bound on an operation rests on a geometry that the paper does not give.',
    variations: () =>
      BOUNDS.map((bound) => {
        const verdict = offer({ drive: 'Wren V', bound, rate: '1.4 Mbit/s' }, 3, '2 MB');
        const ours = exactly(verdict.admitted ? verdict.bufferSlackMs! / 1000 : NaN);
        return { choice: `Bound: ${bound}`, what: 'H_buffer', unit: 's', ours };
      }),
  },
];
