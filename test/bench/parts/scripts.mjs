import { alternate, whole } from '../trials.mjs';

export default function scripts() {
  const [plain, watched] = alternate(['simulate', 'compiled', 3000], ['simulate', 'compiled', 3000, true]);
  const slowdown = plain.rate / watched.rate;
  return [
    {
      name: '4 channels × 8 disks with tokens: time with a subscriber that filters for misses, over time without',
      value: slowdown,
      goal: 'at most 2',
      met: slowdown <= 2,
      detail: `${whole(watched.rate)} and ${whole(plain.rate)} requests a CPU-second`,
    },
  ];
}
