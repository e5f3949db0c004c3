/** Users' text, safe for a terminal: control and direction characters are shown as escapes. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Users' text in quotes for an error message, cut to a readable length. */
export function quoted(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 60)}…` : text)}"`;
}

const withThousands = (digits: string): string => digits.replace(/\B(?=(?:\d{3})+$)/g, ',');

/**
 * A number in the English way, with `least` to `most` decimals, whatever the locale. It leaves only unusual ones to
 * `toLocaleString`, whose first call takes a twentieth of a short run.
 */
export function decimal(value: number, least: number, most = least): string {
  const [, sign, whole, fraction = ''] =
    /^(-?)(\d+)(?:\.(\d+))?$/.exec(Object.is(value, -0) ? '-0' : String(value)) ?? [];
  if (whole === undefined)
    return value.toLocaleString('en-US', { minimumFractionDigits: least, maximumFractionDigits: most });
  // The digits are rounded as they are written, half away from zero, where `toFixed` would take 1.005 for less.
  const rounded = BigInt(whole + fraction.slice(0, most).padEnd(most, '0')) + BigInt(fraction.charAt(most) >= '5');
  const digits = String(rounded).padStart(most + 1, '0');
  const point = digits.length - most;
  const decimals = digits.slice(point).replace(/0+$/, '').padEnd(least, '0');
  return `${sign}${withThousands(digits.slice(0, point))}${decimals && `.${decimals}`}`;
}

/** A count with its thousands marked. */
export const grouped = (count: number): string => decimal(count, 0, 3);

/** `dataIn` as "data in". */
export const spaced = (name: string): string =>
  name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
