import { expect, it } from 'vitest';
import { rate, size, time } from '../../src/common/units.ts';

it.each([
  ['128K', 131_072],
  ['128 KB', 131_072],
  ['128 KiB', 131_072],
  ['128kib', 131_072],
  ['128 kB', 128_000],
  ['1M', 1_048_576],
  ['1 MB', 1e6],
  ['1.5 MiB', 1_572_864],
  ['1,5 MiB', 1_572_864],
  ['512 bytes', 512],
])('the size %s is %d bytes', (text, bytes) => expect(size().parse(text)).toBe(bytes));

it.each([
  ['1.5e3 ms', 1.5e9],
  ['50 µs', 5e4],
  ['50 μs', 5e4],
  ['50us', 5e4],
  ['10 min', 6e11],
  ['2 Hours', 7.2e12],
  ['.5 s', 5e8],
  ['0,125 s', 1.25e8],
  ['10\u00a0ms', 1e7],
])('the time %s is %d ns', (text, ns) => expect(time().parse(text)).toBe(ns));

it.each([
  ['3Mbps', 375_000],
  ['3 mbps', 375_000],
  ['3 Mbit/s', 375_000],
  ['3 Mb/s', 375_000],
  ['800 kbit/s', 1e5],
  ['20 MB/s', 2e7],
  ['20 MBps', 2e7],
  ['384 KiB/s', 393_216],
  ['150 KB/s', 153_600],
  ['3 Mibit/s', 393_216],
])('the rate %s is %d bytes a second', (text, bytes) => expect(rate().parse(text)).toBe(bytes));

it.each([
  [size, 128, 'needs a unit'],
  [size, '0 KiB', 'at least 1 B'],
  [size, '-4 KiB', 'at least 1 B'],
  [size, '128 kb', 'could mean'],
  [size, '1,000 kB', 'ambiguous'],
  [size, '10 ms', 'not a unit of size'],
  [time, '5 m', 'not a unit of time'],
  [time, '105 days', 'at most 104 days'],
  [time, '1e999 s', 'at most'],
  [time, 'soon', 'not a time'],
  [time, null, 'must be a time'],
  [rate, '20 mb/s', 'bits or bytes'],
  [rate, '3 Mbit', 'not a unit of rate'],
])('refuses with a cause (%#)', (schema, input, cause) => {
  expect(schema().safeParse(input).error.issues[0].message).toContain(cause);
});
