const MAX_DEPTH = 8;

/** Nested keys as indented lines, much as a scenario is written. */
export function outline(value: unknown, depth = 0): string {
  if (typeof value !== 'object' || value === null) return ` ${String(value)}`;
  if (depth > MAX_DEPTH) return ' …';
  const lines = Object.entries(value).map(([key, inner]) => `${'  '.repeat(depth)}${key}:${outline(inner, depth + 1)}`);
  return (depth > 0 ? '\n' : '') + lines.join('\n');
}
