import type { Refuse } from '../../common/fields.ts';
import type { Limits } from '../expectation.ts';
import { figuresAt } from '../result-paths.ts';
import { requireName, shown, type Assertion, type AssertionContext } from './context.ts';
import { watchFor } from './violations.ts';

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

function requirePath(context: AssertionContext, path: string, refuse: (problem: string) => Error): void {
  requireName(context, /^named\.([^.*]+)/.exec(path)?.[1], refuse);

  // A named request is in a result only once it has been issued.
  const figures = path.startsWith('named.') ? [] : figuresAt(context.blank, path, true);
  if (typeof figures === 'string') throw refuse(figures);
}

export function valueAssertion(context: AssertionContext, path: string, limits: Limits, refuse: Refuse): Assertion {
  requirePath(context, path, (problem) => refuse(['value'], problem));
  const ceiling = limits.atMost ?? limits.equals ?? Infinity;
  const violationOf = watchFor(context, path, ceiling);
  const text = `${path} is ${limitsText(limits)}`;
  return (result) => {
    const figures = figuresAt(result, path);
    if (typeof figures === 'string') return { text, met: false, actual: figures };
    const outside = figures.filter(({ value }) => !isWithin(value, limits));
    const [worst] = outside.length > 0 ? outside : figures.toSorted((a, b) => b.value - a.value);
    const actual = `${path.includes('*') ? `${worst!.path.join('.')} is ` : ''}${shown(worst!.value)}`;
    const violations = outside.flatMap((figure) => (figure.value > ceiling ? (violationOf(figure) ?? []) : []));
    const [offence] = violations.sort((a, b) => a.sequence - b.sequence);
    return { text, met: outside.length === 0, actual, ...(offence && { offence }) };
  };
}

export function ratioAssertion(context: AssertionContext, path: string, limits: Limits, refuse: Refuse): Assertion {
  if (!path.split('.').includes('*'))
    throw refuse(['ratio'], 'needs a * to stand for several figures, as in disks.*.busWaitMs.mean');
  requirePath(context, path, (problem) => refuse(['ratio'], problem));
  const violationOf = watchFor(context, path, undefined);
  const text = `the largest ${path} over the smallest is ${limitsText(limits)}`;
  return (result) => {
    const figures = figuresAt(result, path);
    if (typeof figures === 'string') return { text, met: false, actual: figures };
    const [least, most] = [figures.sort((a, b) => a.value - b.value)[0]!, figures.at(-1)!];
    const ratio = most.value === least.value ? 1 : most.value / least.value;
    const offence = ratio > (limits.atMost ?? limits.equals ?? Infinity) ? violationOf(most) : undefined;
    const actual = `${shown(ratio)}, from ${shown(most.value)} and ${shown(least.value)}`;
    return { text, met: isWithin(ratio, limits), actual, ...(offence && { offence }) };
  };
}
