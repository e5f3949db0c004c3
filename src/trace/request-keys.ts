import { InputError } from '../common/errors.ts';
import { quoted } from '../common/printable.ts';
import type { TraceSource } from './source.ts';

/** What a user's word for a request means: a name if a request has it, or else a number. `#12` is always a number. */
export async function requestKey(source: TraceSource, text: string): Promise<number | string> {
  const word = text.trim();
  if (word !== text && (await source.hasName(text))) return text;
  if (!/^(#.*|[-+]?[\d.]*)$/.test(word)) return word;
  if (!/^#\d+$/.test(word) && (await source.hasName(word))) return word;
  const id = /^#?\d+$/.test(word) ? Number(word.replace('#', '')) : NaN;
  if (Number.isSafeInteger(id)) return id;
  throw new InputError(`no request is named ${quoted(word)}, and a request's number must be a whole number.`);
}

/** The same for lists. A text with commas is one name if a request has it. */
export async function requestKeys(source: TraceSource, lists: readonly string[]): Promise<(number | string)[]> {
  const keys = [];
  for (const list of lists) {
    if (list.includes(',') && (await source.hasName(list))) keys.push(list);
    else for (const text of list.split(',')) keys.push(await requestKey(source, text));
  }
  return keys;
}
