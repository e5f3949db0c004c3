import { relative, resolve } from 'pathe';
import { InputError, messageOf, SimulationError } from '../common/errors.ts';
import { printable } from '../common/printable.ts';

/** A frame of a stack may give its file as a URL. */
const pathOf = (location: string): string =>
  location.startsWith('file:')
    ? decodeURIComponent(new URL(location).pathname).replace(/^\/(?=[a-z]:)/i, '')
    : location;

/** The folder that holds this package's src/ and machines/, built or not. */
const CODE = pathOf(import.meta.url).replace(/\/src\/(?!.*\/src\/).*/, '');

const isOurs = (file: string): boolean =>
  /^node:|[\\/]node_modules[\\/]/.test(file) || /^(src|machines)[\\/]/.test(relative(CODE, file));

/** `file:line` of the innermost frame of a stack that is in the user's own code. */
export function userCodeLocation(error: unknown): string | undefined {
  const frames = (error instanceof Error ? (error.stack ?? '') : '').matchAll(
    /^\s+at (?:.*? \()?(?:async )?([^()<>\n]+?):(\d+):\d+\)?$/gm,
  );
  for (const [, location = '', line] of frames) {
    const file = pathOf(location);
    if (isOurs(file)) continue;
    const near = relative(resolve(), file);
    return `${printable(near.startsWith('..') ? file : near)}:${line}`;
  }
  return undefined;
}

/** A mistake in the user's code. `where` is an error made there, or near it. */
export function userError(problem: string, where: unknown): InputError {
  const place = userCodeLocation(where);
  return new InputError(`${place === undefined ? '' : `${place}: `}${printable(problem)}`, { cause: where });
}

/** Calls the user's code. What it throws becomes an error that names the part, the file and the line. */
export function callUserCode<Result>(part: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw error instanceof InputError || error instanceof SimulationError
      ? error
      : userError(`${part} threw: ${messageOf(error)}`, error);
  }
}
