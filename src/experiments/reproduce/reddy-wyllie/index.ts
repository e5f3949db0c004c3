import type { Paper } from '../paper.ts';
import { CLAIMS } from './claims.ts';
import { BUS, BUS_CHOICES, CAPACITY, CHOICES, FIRST_DISK, RESPONSE } from './studies.ts';

export const reddyWyllie: Paper = {
  title: 'Reddy and Wyllie 1994: SCAN-EDF',
  method: ({ isFull }) => [
    'Allicat disks serve streams of 150 KiB/s, which all release on multiples of their period, and one aperiodic track ' +
      'every 200 ms at each disk. Three readings were chosen because they fit the paper: no rotational latency for whole ' +
      "tracks, no rate limit on aperiodic requests, and a disk that waits for its transfer's end.",
    'As in the paper, a capacity is the least over the seeds. Its interval is the range over the seeds, and that of a ' +
      'difference or a ratio is the range of the pairs. ' +
      (isFull
        ? 'Each stream makes 50,000 requests.'
        : 'Each stream makes 2,000 requests on one disk and 500 on the bus, against 50,000 on 20 seeds in the paper. The worst ' +
          'burst of aperiodic requests decides a capacity, so short runs flatter small requests whose deadlines are not deferred.'),
  ],
  studies: [CAPACITY, BUS, BUS_CHOICES, FIRST_DISK, CHOICES, RESPONSE],
  exhibits: [
    {
      name: 'capacity',
      counterpartOf: 'Fig. 2',
      caption:
        'The most streams that one disk carries with no miss. STAGEDF and PCSCAN are only mentioned in the paper.',
      draw: (evidence) => evidence.plot(CAPACITY, 'capacity'),
    },
    {
      name: 'response',
      counterpartOf: 'Fig. 3',
      caption:
        'Aperiodic response beside 8, 12, 15 and 18 streams. EDF, SCAN-EDF and PCSCAN lie almost on one line. The text gives no times.',
      draw: (evidence) => evidence.plot(RESPONSE, 'response'),
    },
    {
      name: 'bus',
      counterpartOf: 'Fig. 4',
      caption: 'One disk, and three that share a 10 MB/s bus by fixed priority.',
      draw: (evidence) => evidence.plot(BUS, 'capacity'),
    },
    {
      name: 'first-disk',
      counterpartOf: '§4.4',
      caption: 'What the two lower disks can carry beside the first, at five tracks with deferred deadlines.',
      draw: (evidence) => evidence.plot(FIRST_DISK, 'others'),
    },
    {
      name: 'bus-choices',
      caption:
        'Three disks at five tracks, under other readings of the overlap of disk and bus, and under the arbitrations that the paper suggests and does not try.',
      draw: (evidence) => evidence.plot(BUS_CHOICES, 'capacity'),
    },
  ],
  claims: CLAIMS,
};
