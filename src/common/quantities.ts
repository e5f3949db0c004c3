import { NS_PER_MS, NS_PER_S } from './units.ts';

export const MIB = 2 ** 20;

type Units = readonly (readonly [name: string, scale: number])[];

const BINARY: Units = [
  ['GiB', 2 ** 30],
  ['MiB', MIB],
  ['KiB', 2 ** 10],
  ['B', 1],
];
const DECIMAL: Units = [
  ['TB', 1e12],
  ['GB', 1e9],
  ['MB', 1e6],
  ['kB', 1e3],
  ['B', 1],
];
const TIMES: Units = [
  ['s', NS_PER_S],
  ['ms', NS_PER_MS],
  ['us', 1e3],
  ['ns', 1],
];

/** In the largest unit of which it is a whole number. */
function exact(amount: number, units: Units): string {
  const [name, scale] = units.toSorted((a, b) => b[1] - a[1]).find(([, each]) => amount % each === 0)!;
  return `${amount / scale} ${name}`;
}

function rounded(amount: number, units: Units): string {
  const [name, scale] = units.find(([, each]) => amount >= each) ?? units.at(-1)!;
  return `${(amount / scale).toLocaleString('en-US', { maximumSignificantDigits: 4 })} ${name}`;
}

/** These two read back as the same quantity. */
export const exactSize = (bytes: number): string => exact(bytes, [...BINARY, ...DECIMAL]);
export const exactTime = (ns: number): string => exact(ns, TIMES);

export const memoryText = (bytes: number): string => rounded(bytes, BINARY);
export const storageText = (bytes: number): string => rounded(bytes, DECIMAL);
export const timeText = (ns: number): string => rounded(ns, TIMES);
