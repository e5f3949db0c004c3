import type { KeyPath } from '../common/fields.ts';

const TOKENS = /\/\/.*|\/\*[^]*?\*\/|(['"`])(?:\\[^]|(?!\1)[^\\])*\1|[\w$]+|[{}[\](),:]/g;

/**
 * The line of a key in the object literal that a script exports, found by counting brackets. If the key's value is
 * computed or lies elsewhere, it is the line of the nearest key above it.
 */
export function lineOfKey(code: string, path: KeyPath): number | undefined {
  const start = [/\bdefineScenario\s*\(\s*\{/, /\bexport\s+default\s*\{/]
    .map((pattern) => pattern.exec(code))
    .find(Boolean);
  if (!start) return undefined;
  const offset = start.index + start[0].length;
  /** The open brackets, with the key or index that each has reached. */
  const open: { bracket: string; key: string | number; isFresh: boolean }[] = [
    { bracket: '{', key: '', isFresh: true },
  ];
  let best = { depth: 0, index: 0 };
  for (const { 0: token, index } of code.slice(offset).matchAll(TOKENS)) {
    const inner = open.at(-1);
    if (inner === undefined) break;
    if (token.startsWith('/')) continue;
    if (inner.isFresh && inner.bracket !== '(') {
      if (inner.bracket === '{') inner.key = token.replace(/^['"]|['"]$/g, '');
      const keys = open.filter(({ bracket }) => bracket !== '(').map(({ key }) => String(key));
      if (keys.length > best.depth && keys.every((key, depth) => key === String(path[depth])))
        best = { depth: keys.length, index };
    }
    inner.isFresh = token === ',';
    if (token === ',' && inner.bracket === '[') inner.key = Number(inner.key) + 1;
    if ('{[('.includes(token)) open.push({ bracket: token, key: 0, isFresh: true });
    if ('}])'.includes(token)) open.pop();
  }
  return best.depth === 0 ? undefined : code.slice(0, offset + best.index).split('\n').length;
}
