import { printable } from '../../common/printable.ts';
import { fileWord, shellCommand } from '../../common/shell-command.ts';
import type { Overrides } from '../../config/parse.ts';
import { parseValue } from '../../config/yaml-source.ts';
import type { ExpectationResult, Violation } from '../../script/expectation.ts';

/** A longer text is always quoted, since it might be nested too deeply to be tried as YAML. */
const MAX_BARE_LENGTH = 100;

function inspectCommand(scenario: string, { set = {}, seed }: Overrides, { request, timeMs }: Violation): string {
  const written = (value: unknown): string =>
    typeof value === 'string' && value.length <= MAX_BARE_LENGTH && parseValue(value) === value
      ? value
      : JSON.stringify(value);
  return shellCommand([
    'inspect',
    fileWord(scenario),
    ...Object.entries(set).flatMap(([path, value]) => ['--set', `${path}=${written(value)}`]),
    ...(seed === undefined ? [] : ['--seed', String(seed)]),
    // A bare number might be another request's name.
    ...(request === undefined ? ['--from', `${timeMs}ms`] : ['--request', `#${request}`]),
  ]);
}

/** One line for each expectation. An offence in a scenario with a name gets the command that opens the inspector there. */
export function expectationLines(
  expectations: readonly ExpectationResult[],
  scenario: unknown,
  overrides: Overrides,
): string[] {
  return expectations
    .flatMap(({ text, met, actual, offence }) => [
      `${met ? 'ok    ' : 'FAILED'}  ${text} (${actual})`,
      ...(offence ? [`        first at event ${offence.sequence}, ${offence.timeMs} ms: ${offence.text}`] : []),
      ...(offence && typeof scenario === 'string' ? [`        ${inspectCommand(scenario, overrides, offence)}`] : []),
    ])
    .map(printable);
}
