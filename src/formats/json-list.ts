import { fileError, sizeText } from './file-error.ts';
import type { FileReader } from './file-reader.ts';
import { parseJson } from './json.ts';
import { readPieces } from './text.ts';

const MAX_STRETCH_LENGTH = 4 * 2 ** 20;

/** A string, a comment or a bracket. The first two may be cut off by the end of the text, and so may a lone slash. */
const TOKEN = /"[^"\\\n]*(?:\\.?[^"\\\n]*){0,10000}"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|[{}[\]]|\/$/g;

export interface JsonList {
  /** The document, with a 0 in place of each object of the list. */
  readonly outline: unknown;
  /** The list's key; undefined if there is no list, or if the document is the list. */
  readonly key: string | undefined;
  readonly objects: number;
}

/**
 * Streams the objects of one long list: the document itself, or the first of `keys` in it. Only brackets are looked at
 * here. Whether the text is valid is for `parseJson` to say, of each object and of what is left around them.
 */
export async function readJsonList(
  files: FileReader,
  path: string,
  maxBytes: number,
  keys: readonly string[],
  visit: (object: unknown, line: number, key: string | undefined) => void,
): Promise<JsonList> {
  const outline: string[] = [];
  let [text, at, line] = ['', 0, 1];
  let [depth, listDepth, objects] = [0, 0, 0];
  let [lastString, hasList] = ['', false];
  let key: string | undefined;

  /** Moves the text before `end` to the outline, where an object leaves only its line breaks. */
  const cut = (end: number, isObject: boolean): string => {
    const taken = text.slice(0, end);
    const breaks = taken.split('\n').length - 1;
    outline.push(isObject ? `0${'\n'.repeat(breaks)}` : taken);
    [text, at, line] = [text.slice(end), at - end, line + breaks];
    return taken;
  };

  const tokens = new RegExp(TOKEN);
  let outlined = '';
  for await (const piece of readPieces(files, path, maxBytes)) {
    text += piece;
    for (;;) {
      tokens.lastIndex = at;
      const { 0: token, index = text.length } = tokens.exec(text) ?? {};
      at = index;
      if (token === undefined || (index + token.length === text.length && /^["/]/.test(token))) break;
      at += token.length;
      if (token === '[' && !hasList && (depth === 0 || (depth === 1 && keys.includes(lastString)))) {
        [hasList, key, listDepth] = [true, depth === 0 ? undefined : lastString, depth + 1];
      }
      if (token === '{' && listDepth > 0 && depth === listDepth) cut(index, false);
      if (token === '{' || token === '[') depth++;
      else if (token === '}' || token === ']') depth--;
      else if (depth === 1 && token.startsWith('"')) lastString = token.slice(1, -1);
      if (depth < listDepth) listDepth = 0;
      if (token === '}' && listDepth > 0 && depth === listDepth) {
        const first = line;
        objects++;
        visit(await parseJson(path, cut(at, true), first), first, key);
      }
    }
    // Joined now, since a slice keeps its whole piece alive.
    outlined += outline.splice(0).join('');
    if (text.length > MAX_STRETCH_LENGTH) {
      const problem = `the JSON passes the limit of ${sizeText(MAX_STRETCH_LENGTH)} with no entry of a list of ${keys.join(' or ')}.`;
      throw fileError(path, `${problem} Check that this is the right file.`, line);
    }
  }
  return { outline: await parseJson(path, outlined + text), key, objects };
}
