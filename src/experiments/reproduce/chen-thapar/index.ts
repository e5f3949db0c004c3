import type { Evidence } from '../evidence.ts';
import type { Paper } from '../paper.ts';
import { STUDIES } from './capacities.ts';
import { capacityClaims } from './capacity-claims.ts';
import { figures } from './figures.ts';
import { tokenExhibits } from './tokens.ts';
import { table1, unfairnessClaims } from './unfairness.ts';

function lengthText(evidence: Evidence): string {
  const { seeds } = evidence.study(STUDIES.popular).study;
  const seconds = evidence.study(STUDIES.popular).points[0]!.runs[0]!.answer!.result.simulatedMs / 1000;
  const capacity = `A capacity is the most streams that a search found to run with no miss, as a mean over the seeds (${seeds.length} here, 6 in the paper).`;
  return evidence.isFull
    ? `${capacity} The paper's run is 500 movies of 100 to 120 minutes. Ours have those lengths and last some hours, which is 500 movies at a typical capacity.`
    : `${capacity} The paper's run is 500 movies, which takes hours. Ours last ${seconds} s, with movies of 100 to 120 seconds and on fewer ` +
        'points. So short a run meets few of the chance bunches of streams that cause misses, and can end before a deep buffer runs dry: ' +
        'its capacities are too high, and the gaps between the systems are likely too small.';
}

export const chenThapar: Paper = {
  title: 'Chen and Thapar 1996: I/O channel and real-time disk scheduling',
  method: (evidence) => [
    "Four SCSI channels of 20 MB/s serve streams of 3 Mibit/s in blocks of 128 KiB, from drives calibrated to the paper's Table 3. " +
      'Three systems are compared: plain is ordinary SCSI with C-SCAN, fair adds the two read tokens, and rt has the tokens and ' +
      'RT-WINDOW. Our copy of the paper lacks its figures, so the plots follow its text.',
    lengthText(evidence),
    'Where the paper is silent, plain SCSI keeps two requests at a disk like the others, and streams have random phases. Two readings are ' +
      "chosen because they fit its results: the stripe runs along one channel's disks before the next channel's, and a viewer soon " +
      "starts a new movie at a random disk and phase. The overhead of a transfer is set to give the paper's 7 ms.",
  ],
  studies: Object.values(STUDIES),
  exhibits: [table1, ...figures, ...tokenExhibits],
  claims: [...unfairnessClaims, ...capacityClaims],
};
