// Seeded fuzzing. SPINDLE_FUZZ_RUNS=N gives each test N cases in place of its own few.
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../src/common/errors.ts';
import { scratchFile } from '../scratch-files.ts';

const TOKENS = [
  ...'",;|\t \n\r#-+.e09[{:*&\0\x1a\xff'.split(''),
  '""',
  '1e999',
  '1e-999',
  'NaN',
  '9'.repeat(30),
  '\xff\xfe',
  '__proto__',
  'time',
  'offset',
];

/** A sample with a few stretches replaced, perhaps packed, perhaps cut off. */
export const damaged = (samples: string[]) =>
  fc
    .tuple(
      fc.constantFrom(...samples),
      fc.array(fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(6), fc.constantFrom('', ...TOKENS)), { maxLength: 4 }),
      fc.noBias(fc.nat(19)),
    )
    .map(([sample, edits, fate]) => {
      let text = sample;
      for (const [place, length, token] of edits) {
        const at = place % (text.length + 1);
        text = text.slice(0, at) + token + text.slice(at + length);
      }
      const bytes = Buffer.from(text, 'latin1');
      return fate < 2 ? gzipSync(bytes).subarray(0, fate === 0 ? -9 : undefined) : bytes;
    });

const ODD_NUMBERS = [0, 1, 2, -1, 0.5, 1e9, 2 ** 53, 1e300];
const ODD_TEXTS = ['', 'x', '__proto__', 'constructor', '\x1b[2J', '*', '1..3', '1 ns', '100 days', '1 B', '1 GiB'];
export const ODD_VALUES = [undefined, null, true, [], [[]], [null], {}, { x: 1 }, ...ODD_NUMBERS, ...ODD_TEXTS];

const placesIn = (value): [object, string][] =>
  typeof value === 'object' && value !== null
    ? Object.keys(value).flatMap((key) => [[value, key] as [object, string], ...placesIn(value[key])])
    : [];

const anyPlace = fc.noBias(fc.nat(99_999));

/** A document that is still well formed, with a value or two replaced or removed, or under another key. */
export const altered = (samples: object[]) =>
  fc
    .tuple(
      fc.constantFrom(...samples),
      fc.array(fc.tuple(anyPlace, anyPlace, fc.noBias(fc.nat(9))), { minLength: 1, maxLength: 2 }),
    )
    .map(([sample, edits]) => {
      const copy = structuredClone(sample);
      const places = placesIn(copy);
      for (const [place, choice, fate] of edits) {
        const [holder, key] = places[place % places.length];
        const [other, otherKey] = places[choice % places.length];
        const value = structuredClone(fate < 3 ? other[otherKey] : ODD_VALUES[choice % ODD_VALUES.length]);
        if (fate < 9) holder[key] = value;
        else
          Object.defineProperty(holder, ODD_TEXTS[choice % ODD_TEXTS.length], {
            value: holder[key],
            enumerable: true,
            writable: true,
            configurable: true,
          });
      }
      return copy;
    });

/** Each input must be read, or refused with a message that is safe to print; and a fair share must go each way. */
export async function fuzz<Input>(inputs: fc.Arbitrary<Input>, usualRuns: number, read: (input: Input) => unknown) {
  const numRuns = Number(process.env['SPINDLE_FUZZ_RUNS'] ?? usualRuns);
  const outcomes = { read: 0, refused: 0 };
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await read(input);
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(/\p{Cc}/u);
      outcomes.refused++;
    }
  });
  await fc.assert(property, { seed: 8, numRuns });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(numRuns / 20);
}

export function fuzzFile(
  contents: fc.Arbitrary<string | Buffer>,
  usualRuns: number,
  read: (path: string) => unknown,
  name?: string,
) {
  const path = scratchFile('', name);
  return fuzz(contents, usualRuns, (content) => {
    writeFileSync(path, content);
    return read(path);
  });
}
