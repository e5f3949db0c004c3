import { alternate, atMost, whole } from '../trials.mjs';

export default function arrays(operations = 1_000_000) {
  // Of the array's requests a read is one operation and a write six, so half of each makes 3.5.
  const [plain, raid6, recorder] = alternate(
    ['array-work.mjs:randomRequests', null, 0.5, operations],
    ['array-work.mjs:randomRequests', 'raid6', 0.5, Math.round(operations / 3.5)],
    ['array-work.mjs:recorder'],
  );
  return [
    atMost(
      'time for a disk operation under RAID 6, over one on a plain stripe',
      plain.rate / raid6.rate,
      1.5,
      `${whole(raid6.rate)} and ${whole(plain.rate)} operations a CPU-second`,
    ),
    atMost(
      "time for the recorder's answer, with its rebuild, over two million plain requests",
      (recorder.seconds * plain.rate) / 2e6,
      1,
      `${recorder.seconds.toFixed(1)} CPU-seconds`,
    ),
  ];
}
