import type { Refuse } from '../fields.ts';
import { requireName, shown, type Court, type Judge } from './court.ts';
import type { Limits } from './expectation.ts';
import { watchFor } from './offence-watch.ts';
import { figuresAt } from './result-paths.ts';

const isWithin = (value: number, { equals = value, atMost = Infinity, atLeast = -Infinity }: Limits): boolean =>
  value === equals && value <= atMost && value >= atLeast;

function limitsText({ equals, atMost, atLeast }: Limits): string {
  const parts = [
    ['', equals],
    ['at least ', atLeast],
    ['at most ', atMost],
  ] as const;
  return parts.flatMap(([words, limit]) => (limit === undefined ? [] : [`${words}${limit}`])).join(' and ');
}

function requirePath(court: Court, path: string, refuse: (problem: string) => Error): void {
  requireName(court, /^named\.([^.*]+)/.exec(path)?.[1], refuse);

  // A named request is in a result only once it has been issued.
  const figures = path.startsWith('named.') ? [] : figuresAt(court.blank, path, true);
  if (typeof figures === 'string') throw refuse(figures);
}

export function valueJudge(court: Court, path: string, limits: Limits, refuse: Refuse): Judge {
  requirePath(court, path, (problem) => refuse(['value'], problem));
  const ceiling = limits.atMost ?? limits.equals ?? Infinity;
  const offenceOf = watchFor(court, path, ceiling);
  const text = `${path} is ${limitsText(limits)}`;
  return (result) => {
    const figures = figuresAt(result, path);
    if (typeof figures === 'string') return { text, met: false, actual: figures };
    const outside = figures.filter(({ value }) => !isWithin(value, limits));
    const [worst] = outside.length > 0 ? outside : figures.toSorted((a, b) => b.value - a.value);
    const actual = `${path.includes('*') ? `${worst!.path.join('.')} is ` : ''}${shown(worst!.value)}`;
    const offences = outside.flatMap((figure) => (figure.value > ceiling ? (offenceOf(figure) ?? []) : []));
    const [offence] = offences.sort((a, b) => a.sequence - b.sequence);
    return { text, met: outside.length === 0, actual, ...(offence && { offence }) };
  };
}

export function ratioJudge(court: Court, path: string, limits: Limits, refuse: Refuse): Judge {
  if (!path.split('.').includes('*'))
    throw refuse(['ratio'], 'needs a * to stand for several figures, as in disks.*.busWaitMs.mean');
  requirePath(court, path, (problem) => refuse(['ratio'], problem));
  const offenceOf = watchFor(court, path, undefined);
  const text = `the largest ${path} over the smallest is ${limitsText(limits)}`;
  return (result) => {
    const figures = figuresAt(result, path);
    if (typeof figures === 'string') return { text, met: false, actual: figures };
    const [least, most] = [figures.sort((a, b) => a.value - b.value)[0]!, figures.at(-1)!];
    const ratio = most.value === least.value ? 1 : most.value / least.value;
    const offence = ratio > (limits.atMost ?? limits.equals ?? Infinity) ? offenceOf(most) : undefined;
    const actual = `${shown(ratio)}, from ${shown(most.value)} and ${shown(least.value)}`;
    return { text, met: isWithin(ratio, limits), actual, ...(offence && { offence }) };
  };
}
