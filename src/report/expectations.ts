import { printable } from '../printable.ts';
import type { ExpectationResult, Offence } from '../script/expectation.ts';

/** One line for each expectation. `inspectAt` gives the command that opens the inspector at an offence. */
export function expectationLines(
  expectations: readonly ExpectationResult[],
  inspectAt?: (offence: Offence) => string,
): string[] {
  return expectations
    .flatMap(({ text, met, actual, offence }) => [
      `${met ? 'ok    ' : 'FAILED'}  ${text} (${actual})`,
      ...(offence ? [`        first at event ${offence.sequence}, ${offence.timeMs} ms: ${offence.text}`] : []),
      ...(offence && inspectAt ? [`        ${inspectAt(offence)}`] : []),
    ])
    .map(printable);
}
