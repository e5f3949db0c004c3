import { alternate } from '../trials.mjs';

const work = (name, ...parameters) => [`studies-work.mjs:${name}`, ...parameters];

export default function studies() {
  const [search, counting] = alternate(work('search', false, 2, 120), work('countUpward', 2, 120));
  const [one, two] = alternate(work('sweep', 1, 900), work('sweep', 2, 900));
  const [share, speedUp] = [search.seconds / counting.seconds, one.seconds / two.seconds];
  return [
    {
      name: '2 channels × 8 disks, runs of 2 min: CPU time of capacity --no-steady, over that of counting upward from one stream',
      value: share,
      goal: 'at most 0.25',
      met: share <= 0.25,
      detail: [search, counting].map((each) => `${each.streams} streams in ${each.seconds.toFixed(1)} s`).join(' and '),
    },
    {
      name: '4 channels × 8 disks, a sweep of 24 runs of 15 min: wall time with one job, over that with two',
      value: speedUp,
      goal: 'at least 1.7',
      met: speedUp >= 1.7,
      detail: `${one.seconds.toFixed(1)} s and ${two.seconds.toFixed(1)} s`,
    },
  ];
}
