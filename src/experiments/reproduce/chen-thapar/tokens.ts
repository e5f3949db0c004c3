import { seedsText } from '../../trials/seeds.ts';
import { gain } from '../estimate.ts';
import type { Exhibit } from '../paper.ts';
import { meanPoint, meanText } from '../shown.ts';
import { STUDIES } from './capacities.ts';
import { waitsMs } from './unfairness.ts';

const ACCESSES = {
  direct: 'plain SCSI',
  'read-tokens': "the paper's tokens",
  'fair-tokens': 'fair-tokens',
};

const tokenCount: Exhibit = {
  name: 'tokens',
  counterpartOf: '§4.2',
  caption:
    'The paper argues that one token wastes the bus and that three bring the unfairness back, but shows no data. Here 6 fast disks ' +
    'overload one bus, and the host reacts at once.',
  draw: (evidence) => ({
    header: ['Tokens', 'Bus busy (%)', 'Longest wait for the bus (ms)'],
    rows: evidence
      .points(STUDIES.tokens)
      .map(({ at }) => [
        at['channels.tokens']!,
        meanText(evidence.samples(STUDIES.tokens, at, 'channels.0.utilization').map((share) => 100 * share)),
        meanText(evidence.samples(STUDIES.tokens, at, 'max(disks.*.busWaitMs.max)')),
      ]),
  }),
};

const repairCapacity: Exhibit = {
  name: 'repair-capacity',
  caption:
    "Not in the paper: the capacity under RT-WINDOW with its tokens and with fair-tokens, the repair that keeps a PRE-FETCH's status " +
    'from starving. Popular disks have 512 KiB a stream, and fast ones 384 KiB.',
  draw: (evidence) => ({
    header: ['Each channel has', "The paper's tokens", 'fair-tokens', 'Gain (%)'],
    rows: evidence.points(STUDIES.repair, { 'channels.access': 'read-tokens' }).map(({ at }) => {
      const unrepaired = evidence.samples(STUDIES.repair, at);
      const repaired = evidence.samples(STUDIES.repair, { ...at, 'channels.access': 'fair-tokens' });
      return [at['server']!, meanText(unrepaired), meanText(repaired), meanText(gain(repaired, unrepaired))];
    }),
  }),
};

const repairWaits: Exhibit = {
  name: 'repair-waits',
  caption:
    'Not in the paper: the wait of a ready transfer for the bus, near its limit, with C-SCAN. Under tokens a request also waits for ' +
    'its status and its token, and that is not counted here.',
  draw: (evidence) => ({
    title: 'Bus waits by id, 6 fast disks a channel',
    note: `${seedsText(evidence.study(STUDIES.repairWaits).study)}.`,
    xLabel: 'SCSI id, from the highest priority to the lowest',
    yLabel: 'Mean wait for the bus (ms)',
    series: Object.entries(ACCESSES).map(([access, name]) => {
      const answers = evidence.answers(STUDIES.repairWaits, { 'channels.access': access });
      return { name, points: [5, 4, 3, 2, 1, 0].map((id) => meanPoint(String(id), waitsMs(answers, id))) };
    }),
  }),
};

const starvation: Exhibit = {
  name: 'starvation',
  counterpartOf: '§4.2',
  caption:
    "The paper holds that a PRE-FETCH's status cannot starve. These are the transfers of five backlogged disks in the scenario " +
    'status-starvation, whose timing and seed are chosen to show that it can. The conditions are narrow.',
  draw: (evidence) => ({
    title: 'Starvation, and its repair',
    xLabel: 'SCSI id, from the highest priority to the lowest',
    yLabel: 'Transfers',
    series: (['read-tokens', 'fair-tokens'] as const).map((access) => {
      const { disks } = evidence.answers(STUDIES.starvation, { 'channels.access': access })[0]!.result;
      const points = disks.toSorted((a, b) => b.id - a.id).map(({ id, requests }) => ({ x: String(id), y: requests }));
      return { name: ACCESSES[access], points };
    }),
  }),
};

export const tokenExhibits: readonly Exhibit[] = [tokenCount, starvation, repairWaits, repairCapacity];
