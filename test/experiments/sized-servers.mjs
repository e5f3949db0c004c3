// Random servers of the kinds that a short run flatters: with habits, large buffers and variable rates.
import seedrandom from 'seedrandom';

export function sizedServer(seed) {
  const random = seedrandom.alea(`sized/${seed}`);
  const of = (...values) => values[Math.floor(random() * values.length)];
  const blockKiB = of(128, 128, 256, 512, 1024, 4096);
  const viewers = of(undefined, undefined, {
    think: of('1 s', '20 s', '5 min', '1 h'),
    start: of('thinking', 'thinking', 'watching'),
  });
  const group = {
    count: 4,
    rate: of('1.5 Mbit/s', '3 Mbit/s', '6 Mbit/s'),
    frames: of('constant', 'constant', 'mpeg'),
    buffer: `${of(2, 3, 4, 4, 8, 16) * blockKiB} KiB`,
    whenLate: of('stall', 'stall', 'skip'),
    movies: { count: of(5, 20), length: of('30 s', '3 min', '10 min') },
    viewers,
  };
  return JSON.parse(
    JSON.stringify({
      seed,
      duration: of('10 s', '20 s', '30 s'),
      channels: { access: of('direct', 'direct', 'fair-tokens') },
      disks: { perChannel: of(1, 1, 2, 3, 4), model: of('hp-c2247', 'hp-c2247', 'ibm-dfhs') },
      scheduler: { policy: of('cscan', 'cscan', 'edf', 'rt-window', 'sstf', 'fcfs') },
      layout: { blockSize: `${blockKiB} KiB`, placement: of('striped', 'striped', 'pinned'), scatter: of(false, true) },
      streams: [group],
      background: of([], [], [{ every: '200 ms', size: '16 KiB' }]),
    }),
  );
}
