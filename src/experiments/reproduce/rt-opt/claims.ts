import { gain, mean, paired, ratio, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import type { Claim, Variation } from '../paper.ts';
import type { Comparison } from '../verdict.ts';
import { BUFFERS, CHOICES, CLIENTS, clients, clientsIn, DISKS, FEW_DROPS, MOST_DROPS, type Policy } from './studies.ts';

const AFTER_START = 'drops count after 3 s';
const SHORTER = 'runs a quarter as long';
const LARGE_BUFFER = 512;
const GAIN = 'gain of RT-OPT over GREED-EDF';

/** The paper prints no count of clients. "Substantially more" is read alike wherever it stands. */
const SUBSTANTIAL = { unit: '%', paper: { atLeast: 25 }, neutral: 0 };
const READING = '"Substantially" is read as at least a quarter more.';

const gainOf = (served: (policy: Policy) => Samples): Samples => gain(served('rt-opt'), served('greed-edf'));

const gainAt = (evidence: Evidence, disks: number, buffers: number): Samples =>
  gainOf((policy) => clients(evidence, policy, disks, buffers));

const gainIn = (evidence: Evidence, study: string, reading?: string): Samples =>
  gainOf((policy) => clientsIn(evidence, study, policy, reading));

const growth = (evidence: Evidence, policy: Policy, buffers = 256): Samples =>
  ratio(clients(evidence, policy, 64, buffers), clients(evidence, policy, 8, buffers));

const linear = (evidence: Evidence, buffers: number): Comparison => ({
  what: `clients on 64 disks over those on 8, M = ${buffers}`,
  paper: 8,
  neutral: 1,
  ours: mean(growth(evidence, 'rt-opt', buffers)),
});

const shareOf = (served: Samples, bound: Samples): Samples => paired(served, bound, (a, b) => (100 * a) / b);

const shareOfBound = (evidence: Evidence, disks: number, buffers: number, bound = 'bandwidthBoundClients'): Samples =>
  shareOf(clients(evidence, 'rt-opt', disks, buffers), clients(evidence, 'rt-opt', disks, buffers, `rtOpt.${bound}`));

const inPerCent = (choice: string, what: string, samples: Samples): Variation => ({
  choice,
  what,
  unit: '%',
  ours: mean(samples),
});

const moreClients: Claim = {
  id: 'rt-opt-3',
  source: '§4, Fig. 2',
  text: `On 64 disks RT-OPT serves substantially more clients than GREED-EDF, over a wide range of buffers. ${READING}`,
  studies: [CLIENTS, CHOICES],
  compare: (evidence) =>
    BUFFERS.map((buffers) => ({
      ...SUBSTANTIAL,
      what: `${GAIN}, M = ${buffers}`,
      ours: mean(gainAt(evidence, 64, buffers)),
    })),
  cause:
    'A count with no drop is decided by the worst moment of a run, and for GREED-EDF that is often the start, on which ' +
    'the paper is silent.',
  variations: (evidence) => [
    ...[AFTER_START, SHORTER].map((reading) =>
      inPerCent(reading, `${GAIN}, M = 256`, gainIn(evidence, CHOICES, reading)),
    ),
    inPerCent(`M = ${LARGE_BUFFER}`, GAIN, gainAt(evidence, 64, LARGE_BUFFER)),
  ],
};

const scales: Claim = {
  id: 'rt-opt-4',
  source: '§4, Fig. 3',
  text: 'With 256 buffers, the clients of RT-OPT grow close to linearly with the disks. Linear is eight times from 8 to 64.',
  studies: [CLIENTS],
  compare: (evidence) => [linear(evidence, 256)],
  cause:
    'The same buffer gives each of 64 disks an eighth of the room for reading ahead that it gives each of 8, so bursts ' +
    'are smoothed less. How much that costs depends on the movies.',
};

const modestBuffer: Claim = {
  id: 'rt-opt-5',
  source: '§4, §5',
  text:
    'A modest buffer is enough for RT-OPT to use the bandwidth of the disks. This is read as four fifths of the ' +
    'bandwidth bound with 256 buffers.',
  studies: [CLIENTS],
  compare: (evidence) =>
    DISKS.map((disks) => ({
      what: `share of the bandwidth bound on ${disks} disks`,
      unit: '%',
      paper: { atLeast: 80 },
      ours: mean(shareOfBound(evidence, disks, 256)),
    })),
  cause:
    'On 64 disks, 256 buffers are four for each disk, and one of those is taken by the read in progress. The paper ' +
    'says neither what is modest nor how much of the bandwidth it reached.',
  variations: (evidence) =>
    [128, LARGE_BUFFER].map((buffers) =>
      inPerCent(`M = ${buffers}`, 'share of the bandwidth bound on 64 disks', shareOfBound(evidence, 64, buffers)),
    ),
};

const saturates: Claim = {
  id: 'rt-opt-6',
  source: '§4, Fig. 3',
  text:
    'GREED-EDF scales worse than RT-OPT, and saturates quickly. With 256 buffers, saturation is read as gaining under ' +
    'half as many clients again from the last doubling of the disks.',
  studies: [CLIENTS, CHOICES],
  compare: (evidence) => [
    {
      what: "GREED-EDF's growth from 8 to 64 disks over RT-OPT's",
      paper: { below: 1 },
      ours: mean(ratio(growth(evidence, 'greed-edf'), growth(evidence, 'rt-opt'))),
    },
    {
      what: "GREED-EDF's gain from 32 to 64 disks",
      unit: '%',
      paper: { below: 50 },
      neutral: 100,
      ours: mean(gain(clients(evidence, 'greed-edf', 64), clients(evidence, 'greed-edf', 32))),
    },
  ],
  cause:
    "GREED-EDF's count with no drop varies widely from seed to seed, and falls as runs get longer and movies burstier. " +
    "The paper's own movies were not available.",
  variations: (evidence) => [
    {
      choice: 'as built',
      what: "GREED-EDF's clients on 64 disks over those on 8",
      ours: mean(growth(evidence, 'greed-edf')),
    },
    { choice: 'as built', what: "GREED-EDF's clients on 64 disks", ours: mean(clients(evidence, 'greed-edf')) },
    ...[AFTER_START, SHORTER].map((reading) => ({
      choice: reading,
      what: "GREED-EDF's clients on 64 disks",
      ours: mean(clientsIn(evidence, CHOICES, 'greed-edf', reading)),
    })),
  ],
};

const SMALL_BUFFERS = BUFFERS.slice(0, -1);

const scalesWithLess: Claim = {
  id: 'rt-opt-7',
  source: '§4',
  text: 'The growth of RT-OPT is close to linear with 32, 64 and 128 buffers too. The paper shows no figure for them.',
  studies: [CLIENTS],
  compare: (evidence) => SMALL_BUFFERS.map((buffers) => linear(evidence, buffers)),
  cause:
    "In the paper's own model a read in progress holds a buffer, so at most min(D, M) disks work at once, and with " +
    'M = 32 no schedule gets more from 64 disks than the bandwidth of 32. Growth is nearly linear if the buffer grows ' +
    'with the disks, which may be what was meant.',
  variations: (evidence) => [
    ...[32, 64].map((buffers) => ({
      choice: `${buffers / 8} buffers for each disk`,
      what: 'clients on 64 disks over those on 8',
      ours: mean(ratio(clients(evidence, 'rt-opt', 64, 8 * buffers), clients(evidence, 'rt-opt', 8, buffers))),
    })),
    ...SMALL_BUFFERS.map((buffers) =>
      inPerCent(
        `M = ${buffers}`,
        'share of the bound for min(D, M) disks, on 64',
        shareOfBound(evidence, 64, buffers, 'bufferBoundClients'),
      ),
    ),
  ],
};

const withDrops: Claim = {
  id: 'rt-opt-8',
  source: '§4, Fig. 4',
  text: `At a given drop rate of up to 2%, RT-OPT serves substantially more clients on 64 disks with 256 buffers. ${READING}`,
  studies: [FEW_DROPS, MOST_DROPS, CLIENTS],
  compare: (evidence) => [
    { ...SUBSTANTIAL, what: `${GAIN} at 0.2%`, ours: mean(gainIn(evidence, FEW_DROPS)) },
    { ...SUBSTANTIAL, what: `${GAIN} at 2%`, ours: mean(gainIn(evidence, MOST_DROPS)) },
  ],
  cause:
    'RT-OPT is optimal only as to whether anything is dropped. It is near the bandwidth bound with no drop, so allowing ' +
    'some gains it little, and a dropped block leaves its time at the disk unused. GREED-EDF drops rarely over a wide ' +
    'range of loads, so a small allowance gains it much.',
  variations: (evidence) => [
    inPerCent('no drop allowed', GAIN, gainAt(evidence, 64, 256)),
    inPerCent(
      'a schedule that reached the bandwidth bound with 2% dropped',
      'its gain over GREED-EDF',
      gain(
        clients(evidence, 'rt-opt', 64, 256, 'rtOpt.bandwidthBoundClients').map((bound) => bound / 0.98),
        clientsIn(evidence, MOST_DROPS, 'greed-edf'),
      ),
    ),
  ],
};

/** The claims that rest on the paper's experiment. */
export const MEASURED = [moreClients, scales, modestBuffer, saturates, scalesWithLess, withDrops];
