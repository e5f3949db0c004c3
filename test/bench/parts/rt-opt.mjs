import { alternate, atLeast, atMost, whole } from '../trials.mjs';

const work = (name, ...parameters) => [`rt-opt-work.mjs:${name}`, ...parameters];
const ms = ({ seconds }) => `${(1000 * seconds).toFixed(1)} ms`;

function scaling() {
  const [small, large] = alternate(work('schedule', 50_000, 5e6), work('schedule', 500_000, 5e6));
  const ratio = large.seconds / small.seconds;
  return atMost(
    'RT-OPT on 64 disks: time for 500,000 blocks over that for 50,000',
    ratio,
    13,
    `${ms(large)} and ${ms(small)}`,
  );
}

function admitting() {
  const [few, many] = alternate(work('admit', 16, 300), work('admit', 64, 300));
  const ratio = many.seconds / many.clients / (few.seconds / few.clients);
  return atMost(
    'admission one by one: time for each client among four times as many (4 if quadratic)',
    ratio,
    2,
    `${ms(many)} for ${whole(many.clients)} clients and ${ms(few)} for ${whole(few.clients)}`,
  );
}

function eventRates() {
  const sides = [
    ['rt-opt', 'none'],
    ['rt-opt', 'rt-opt'],
    ['greed-edf', 'none'],
  ];
  const [plain, ...rates] = alternate(
    ...[['rt-window', 'none'], ...sides].map((side) => work('simulate', ...side, 300)),
  );
  return sides.map(([policy, admission], side) => {
    const ratio = rates[side].rate / plain.rate;
    return atLeast(
      `64 disks, ${policy} with admission ${admission}: events a second, planning included, over rt-window's`,
      ratio,
      0.5,
      `${whole(rates[side].rate)} and ${whole(plain.rate)} events a CPU-second`,
    );
  });
}

export default function rtOpt() {
  return [scaling(), admitting(), ...eventRates()];
}
