import { isSection, suggest } from '../common/fields.ts';

/** One figure of a result, with its path in full. */
export interface Figure {
  readonly path: readonly string[];
  readonly value: number;
}

/** A list's entries go by their index, or by their name if they have one. A group of streams goes by either. */
function childrenOf(node: unknown): [string, unknown][] {
  if (!Array.isArray(node)) return isSection(node) ? Object.entries(node) : [];
  return node.map((entry: { name?: string }, index) => [entry.name ?? String(index), entry]);
}

/** The numbers at a path such as `disks.*.busWaitMs.mean`, or why there are none. Null stands for one not yet measured. */
export function figuresAt(result: object, dottedPath: string, allowsNull = false): Figure[] | string {
  let found = [{ path: [] as string[], node: result as unknown }];
  for (const key of dottedPath.split('.')) {
    const children = found.flatMap(({ path, node }) =>
      childrenOf(node).map(([name, child], index) => ({
        path: [...path, name],
        node: child,
        isNamed: name === key || (path.at(-1) === 'groups' && String(index) === key),
      })),
    );
    found = children.filter(({ isNamed }) => key === '*' || isNamed);
    if (found.length > 0) continue;
    const known = [...new Set(children.map(({ path }) => path.at(-1)!))].slice(0, 30);
    return `the result has no "${key}" there${known.length > 0 ? `. ${suggest(key, known)}` : ''}`;
  }
  const other = found.find(({ node }) => typeof node !== 'number' && !(allowsNull && node === null));
  if (other === undefined) return found.map(({ path, node }) => ({ path, value: node as number }));
  if (other.node === null) return `${other.path.join('.')} has no value: it was never measured`;
  const keys = childrenOf(other.node)
    .slice(0, 30)
    .map(([key]) => key);
  return `${other.path.join('.')} is not a number${keys.length > 0 ? `. Go on with one of ${keys.join(', ')}` : ''}`;
}
