import { grouped } from '../../../common/printable.ts';
import { below, randomStream } from '../../../kernel/random.ts';
import { shippedAdmissionFiles } from '../../../node/shipped.ts';
import { scheduleGreedEdf } from '../../../systems/rt-opt/admission/greed-edf.ts';
import { scheduleRtOpt } from '../../../systems/rt-opt/admission/rt-opt.ts';
import { admit } from '../../admit/admit.ts';
import { exactly } from '../estimate.ts';
import type { Claim } from '../paper.ts';
import { columnsOf, someScheduleServesAll, type SmallBlock } from './exhaustive.ts';

const CASES = 2000;
const EXAMPLE = 'three-blocks';

interface SmallCase {
  readonly blocks: readonly SmallBlock[];
  readonly buffers: number;
  readonly isAdmitted: boolean;
}

function smallCases(): SmallCase[] {
  const random = randomStream(1, 'small cases');
  const from = (min: number, max: number): number => min + below(random, max - min + 1);
  return Array.from({ length: CASES }, () => {
    const blocks = Array.from({ length: from(2, 7) }, (): SmallBlock => [from(0, 2), from(1, 3), from(2, 12)]);
    const buffers = from(1, 3);
    return { blocks, buffers, isAdmitted: scheduleRtOpt(columnsOf(blocks), buffers).dropped === 0 };
  });
}

const optimal: Claim = {
  id: 'rt-opt-1',
  source: '§3',
  text:
    'If RT-OPT drops a block, so does every schedule with the same order on each disk. Exhaustive search judges ' +
    `${grouped(CASES)} seeded cases of up to 7 blocks, 3 disks and 3 buffers. Reads are lazy, as the paper's prose has them.`,
  studies: [],
  commands: ['reproduce rt-opt --out rt-opt'],
  compare() {
    const cases = smallCases();
    const refused = cases.filter(({ isAdmitted }) => !isAdmitted);
    const admitted = cases.filter(({ isAdmitted }) => isAdmitted);
    const served = (some: readonly SmallCase[]): number =>
      some.filter(({ blocks, buffers }) => someScheduleServesAll(blocks, buffers)).length;
    const greedy = refused.filter(({ blocks, buffers }) => scheduleGreedEdf(columnsOf(blocks), buffers).dropped === 0);
    return [
      {
        what: `of the ${grouped(refused.length)} cases that RT-OPT refuses, those that some schedule serves`,
        paper: 0,
        ours: exactly(served(refused)),
      },
      { what: 'of the same cases, those that GREED-EDF serves', paper: 0, ours: exactly(greedy.length) },
      {
        what: `of the ${grouped(admitted.length)} cases that RT-OPT admits, those that no schedule serves`,
        paper: 0,
        ours: exactly(admitted.length - served(admitted)),
      },
    ];
  },
  cause: 'The lazy schedule holds the fewest buffers at every instant, so a difference is a bug in Spindle.',
  variations: () => [
    {
      choice: 'any order on each disk, as the conclusion (§5) seems to allow',
      what: 'cases that RT-OPT refuses and some schedule serves',
      ours: exactly(
        smallCases().filter(
          ({ blocks, buffers, isAdmitted }) => !isAdmitted && someScheduleServesAll(blocks, buffers, 'any'),
        ).length,
      ),
    },
  ],
};

const example: Claim = {
  id: 'rt-opt-2',
  source: '§2',
  text:
    'With three blocks on three disks and two buffers, GREED-EDF drops a block and RT-OPT none. The paper starts the ' +
    'second block at time 1; a lazy read starts later, and is in time too.',
  studies: [],
  commands: [`admit ${EXAMPLE}`, `admit ${EXAMPLE} --set test=greed-edf`],
  async compare() {
    const dropped = async (test: string): Promise<number> =>
      Number((await admit(shippedAdmissionFiles().get(EXAMPLE)!, { set: { test } }))['dropped']);
    return [
      { what: 'blocks that GREED-EDF drops', paper: 1, ours: exactly(await dropped('greed-edf')) },
      { what: 'blocks that RT-OPT drops', paper: 0, ours: exactly(await dropped('rt-opt')) },
    ];
  },
  cause: 'The example leaves nothing open, so a difference is a bug in Spindle.',
};

/** The claims that need no simulation. */
export const THEORY = [optimal, example];
