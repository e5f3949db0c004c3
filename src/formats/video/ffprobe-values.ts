/** Size, time and type come well within this many. The rest are tags and side data. */
const MAX_VALUES = 64;

/**
 * Turns each section of ffprobe's `default=nk=1`, which has one value a line, into the row that its `csv` would have.
 * Any other line passes as it is.
 */
export function sectionsAsRows(visit: (text: string, line: number) => void): {
  add: (text: string, line: number) => void;
  /** The line of a section that was never closed. */
  unclosed: () => number | undefined;
} {
  let open: { name: string; values: string[]; line: number } | undefined;
  const add = (text: string, line: number): void => {
    if (open === undefined) {
      const [, name] = /^\[(FRAME|PACKET|SUBTITLE|STREAM|PROGRAM|FORMAT)\]\s*$/.exec(text) ?? [];
      if (name === undefined) visit(text, line);
      else open = { name, values: [name], line };
    } else if (text.trim() === `[/${open.name}]`) {
      visit(open.values.join('|'), open.line);
      open = undefined;
    } else if (open.values.length < MAX_VALUES) {
      open.values.push(text.replace('[SIDE_DATA]', 'side_data'));
    }
  };
  return { add, unclosed: () => open?.line };
}
