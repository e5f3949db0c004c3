import { alternate, atMost } from '../trials.mjs';

const work = (name, ...parameters) => [`studies-work.mjs:${name}`, ...parameters];
const secondsOf = (...sides) => sides.map(({ seconds }) => `${seconds.toFixed(1)} s`).join(' and ');

export default function answers() {
  const searches = [
    [2, 120],
    [1, 60],
  ].map(([channels, seconds]) => {
    const [steady, single] = alternate(
      work('search', true, channels, seconds),
      work('search', false, channels, seconds),
    );
    return atMost(
      `${channels} × 8 disks, runs of ${seconds} s: CPU time of capacity, over that with --no-steady`,
      steady.seconds / single.seconds,
      2,
      `${secondsOf(steady, single)}; ${steady.streams} and ${single.streams} streams`,
    );
  });
  const [writing, plain] = alternate(work('run', 1500, '--requests', 'a.csv', '--series', 'b.csv'), work('run', 1500));
  return [
    ...searches,
    atMost(
      'wall time of a run with --requests and --series, over one without',
      writing.seconds / plain.seconds,
      2,
      secondsOf(writing, plain),
    ),
  ];
}
