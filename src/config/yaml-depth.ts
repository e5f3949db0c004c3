import { CST, isAlias, isCollection, isNode, isPair, Lexer, Parser, type Document } from 'yaml';

/** The parser and every walk of a value recurse, and the call stack ends at about a thousand levels. */
const MAX_DEPTH = 100;

export const TOO_DEEP = `lists and maps are nested more than ${MAX_DEPTH} levels deep. Close the brackets, or nest less`;

/** The offset at which a text passes the limit. It is found without recursion, and without reading on. */
export function tooDeepInText(text: string): number | undefined {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    const { offset } = parser;
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_DEPTH && parser.stack.filter(CST.isCollection).length > MAX_DEPTH) return offset;
  }
  return undefined;
}

/** The offset of an alias that would pass the limit if it were written out. */
export function tooDeepByAlias(document: Document): number | undefined {
  const heights = new Map<string, number>();
  let offset: number | undefined;
  const heightOf = (node: unknown, depth: number): number => {
    if (isPair(node)) return Math.max(heightOf(node.key, depth), heightOf(node.value, depth));
    if (isAlias(node)) {
      const height = heights.get(node.source) ?? 0;
      if (depth + height > MAX_DEPTH) offset ??= node.range?.[0];
      return height;
    }
    const height = isCollection(node)
      ? 1 + node.items.reduce<number>((most, item) => Math.max(most, heightOf(item, depth + 1)), 0)
      : 0;
    if (isNode(node) && node.anchor !== undefined) heights.set(node.anchor, height);
    return height;
  };
  heightOf(document.contents, 0);
  return offset;
}
