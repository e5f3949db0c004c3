import type { AnyStateNode } from 'xstate';
import { spelled, suggest, type Refuse } from '../../common/fields.ts';
import { quoted } from '../../common/printable.ts';
import { activePaths } from '../../kernel/actor.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import type { SimulationEvent } from '../controls.ts';
import type { Pattern, Violation } from '../expectation.ts';
import { actorTest, hasType, knownTypes } from '../names.ts';
import { requireName, violationAt, type Assertion, type AssertionContext } from './context.ts';

const stateKeys = (node: AnyStateNode): string[] =>
  Object.values(node.states).flatMap((child) => [child.key, ...stateKeys(child)]);

function requestOf({ event, notices }: SimulationEvent): DiskRequest | undefined {
  const carrier =
    'command' in event ? event.command : ([event, ...notices].find((each) => 'request' in each && each.request) ?? {});
  return (carrier as { request?: DiskRequest }).request;
}

function patternText({ type, actor, state, request }: Pattern): string {
  const what = [type, state && `entering ${state}`].filter(Boolean).join(' and ') || 'an event';
  return `${what}${request === undefined ? '' : ` of ${request}`}${actor === undefined ? '' : ` at ${actor}`}`;
}

/** A name that nothing could match is refused, or `never` would be met by a slip of the pen. */
function testFor(kernel: Kernel, pattern: Pattern, refuse: Refuse): (event: SimulationEvent) => boolean {
  const known = (key: 'type' | 'state', names: readonly string[]): string | undefined => {
    const given = pattern[key];
    const name = spelled(given, names);
    if (given !== undefined && name === undefined)
      throw refuse([key], `unknown ${key} ${quoted(given)}. ${suggest(given, names)}`);
    return name;
  };
  const actors = kernel.liveActors().filter(({ name }) => actorTest(pattern.actor ?? '*')(name));
  if (actors.length === 0)
    throw refuse(
      ['actor'],
      'no actor matches. Write a role such as bus, a name such as controller:0.3, or a name with *',
    );
  const names = new Set(actors.map(({ name }) => name));
  const type = known('type', knownTypes());
  const state = known('state', [
    ...new Set([...new Set(actors.map(({ machine }) => machine.root))].flatMap(stateKeys)),
  ]);
  const isIn = (value: SimulationEvent['after']): boolean =>
    activePaths(value).some((path) => path.split('.').at(-1) === state);
  return (event) =>
    names.has(event.to) &&
    (type === undefined || hasType(event, type)) &&
    (pattern.request === undefined || requestOf(event)?.name === pattern.request) &&
    (state === undefined || (isIn(event.after) && !isIn(event.before)));
}

/** Watches only until the pattern has been seen. */
function firstMatch(context: AssertionContext, pattern: Pattern, refuse: Refuse): () => Violation | undefined {
  const { kernel } = context;
  requireName(context, pattern.request, (problem) => refuse(['request'], problem));
  const matches = testFor(kernel, pattern, refuse);
  let first: Violation | undefined;
  const stop = kernel.watch((step) => {
    const event = step as SimulationEvent;
    if (!matches(event)) return;
    first = violationAt(kernel, `${event.to} gets ${event.delay ?? event.type}`, requestOf(event)?.id);
    stop();
  });
  return () => first;
}

const under =
  (refuse: Refuse, key: string): Refuse =>
  (path, problem) =>
    refuse([key, ...path], problem);
const when = (match: Violation | undefined): string => (match ? `at ${match.timeMs} ms` : 'never');

export function neverAssertion(context: AssertionContext, pattern: Pattern, refuse: Refuse): Assertion {
  const first = firstMatch(context, pattern, under(refuse, 'never'));
  return () => ({
    text: `${patternText(pattern)} never happens`,
    met: !first(),
    actual: when(first()),
    ...(first() && { offence: first() }),
  });
}

export function eventAssertion(
  context: AssertionContext,
  pattern: Pattern,
  before: Pattern | undefined,
  refuse: Refuse,
): Assertion {
  const first = firstMatch(context, pattern, under(refuse, 'event'));
  const other = before && firstMatch(context, before, under(refuse, 'before'));
  const text = `${patternText(pattern)} ${before ? `comes before ${patternText(before)}` : 'happens'}`;
  return () => {
    const [match, offence] = [first(), other?.()];
    const met = match !== undefined && match.sequence < (offence?.sequence ?? Infinity);
    return {
      text,
      met,
      actual: `${when(match)}${other ? `, and ${when(offence)}` : ''}`,
      ...(!met && offence && { offence }),
    };
  };
}

/** The requests end in this order. Others may come between them. */
export function orderAssertion(context: AssertionContext, order: readonly string[], refuse: Refuse): Assertion {
  const { kernel } = context;
  order.forEach((name, index) => requireName(context, name, (problem) => refuse(['order', index], problem)));
  const listed = new Set<string | undefined>(order);
  const ended: string[] = [];
  let offence: Violation | undefined;
  kernel.listen('completed', (notice) => {
    const { name, id } = (notice as unknown as { request: DiskRequest }).request;
    if (name === undefined || !listed.has(name)) return;
    const due = order[ended.push(name) - 1];
    if (name !== due)
      offence ??= violationAt(kernel, `${name} ended${due === undefined ? ' again' : ` before ${due}`}`, id);
  });
  return () => ({
    text: `the order is ${order.join(', ')}`,
    met: offence === undefined && ended.length === order.length,
    actual: ended.join(', ') || 'none has ended',
    ...(offence && { offence }),
  });
}
