import { alternate, atMost, whole } from '../trials.mjs';

export default function drives(requests = 500_000) {
  const reads = (hasCache, size) => ['drive-work.mjs:randomReads', hasCache, size, requests];
  const [plain, small, large] = alternate(reads(false, '4 KiB'), reads(true, '4 KiB'), reads(true, '128 KiB'));
  const row = (name, slower, faster, most) =>
    atMost(
      name,
      faster.rate / slower.rate,
      most,
      `${whole(slower.rate)} and ${whole(faster.rate)} requests a CPU-second`,
    );
  return [
    row('random 4 KiB reads: time on a drive file with a cache, over time on a catalogue drive', small, plain, 2),
    row('on that drive file: time for reads of 128 KiB, over time for reads of 4 KiB', large, small, 1.5),
  ];
}
