import fc from 'fast-check';
import { and, assign, emit, not, or, raise, sendTo, setup, stateIn } from 'xstate';

export const EVENTS = ['A', 'B', 'C', 'C.sub'];

// A chart is first drawn as plain data, so that fast-check can shrink it. Numbers pick states, guards and actions.
const pick = fc.nat(999);
const actions = fc.array(pick, { maxLength: 2 });
const transition = fc.record({
  target: fc.option(pick, { freq: 4 }),
  guard: fc.option(pick, { freq: 2 }),
  reenter: fc.boolean(),
  actions,
});
const transitions = fc.array(transition, { minLength: 1, maxLength: 2 });

function node(depth) {
  return fc.record({
    parallel: fc.boolean(),
    initial: pick,
    initialActions: actions,
    entry: actions,
    exit: actions,
    on: fc.dictionary(fc.constantFrom(...EVENTS, ...EVENTS, 'RAISED', 'C.*', '*'), transitions, { maxKeys: 3 }),
    after: fc.dictionary(fc.constantFrom('short', 'varying', 'late', '7'), transitions, { maxKeys: 1 }),
    always: fc.oneof({ arbitrary: fc.constant(null), weight: 5 }, { arbitrary: transitions, weight: 1 }),
    children:
      depth === 0
        ? fc.constant([])
        : fc.array(node(depth - 1), { minLength: depth === 3 ? 2 : 0, maxLength: depth === 1 ? 2 : 3 }),
  });
}

export const chartArbitrary = node(3);

const countNodes = (shape) => shape.children.reduce((sum, child) => sum + countNodes(child), 1);

/** Whatever can repeat for ever (`always`, a raise, a send) burns fuel, so every chart comes to rest. */
export function buildChart(root) {
  const total = countNodes(root);
  const state = (number) => `#s${1 + (number % (total - 1))}`;
  const guard = (number) =>
    [
      'isEven',
      not('isEven'),
      { type: 'isMultipleOf', params: 3 },
      { type: 'isMultipleOf', params: ({ event }) => 1 + event.type.length },
      stateIn(state(number)),
      stateIn('k0'),
      or(['isEven', stateIn(state(number))]),
      'isEvenByAnotherName',
      ({ context }) => context.port.calls % 2 === 0,
    ][number % 9];
  const action = (number) =>
    [
      { type: 'mix', params: number },
      'swap',
      assign(({ context }) => ({ a: (context.a + number) % 101 })),
      { type: 'log', params: number },
      { type: 'log', params: ({ context }) => context.b },
      emit(({ context }) => ({ type: 'noted', a: context.a })),
      'missing',
    ][number % 7];
  const feedback = (number) =>
    [raise({ type: 'RAISED' }), raise(({ context }) => ({ type: EVENTS[context.a % 4] })), 'tellPeer', 'tellSelf'][
      number % 4
    ];
  const toTransition = (isAlways) => (shape) => {
    const repeats = shape.actions.filter((number) => number % 3 === 0).map(feedback);
    const burns = isAlways || repeats.length > 0;
    const guards = [...(burns ? ['hasFuel'] : []), ...(shape.guard === null ? [] : [guard(shape.guard)])];
    // An `always` with no target and no assign is taken once and not tried again.
    const isOneShot = isAlways && shape.target === null && repeats.length === 0;
    return {
      target: shape.target === null ? undefined : state(shape.target),
      reenter: shape.reenter,
      guard: guards.length > 1 ? and(guards) : guards[0],
      actions: isOneShot
        ? [{ type: 'log', params: -1 }]
        : [...shape.actions.map(action), ...repeats, ...(burns ? ['burn'] : [])],
    };
  };
  const mapValues = (record) =>
    Object.fromEntries(Object.entries(record).map(([key, list]: any) => [key, list.map(toTransition(false))]));
  let nextId = 0;
  const toNode = (shape) => {
    const isCompound = shape.children.length > 0 && !shape.parallel;
    return {
      id: `s${nextId++}`,
      type: shape.children.length > 0 && shape.parallel ? 'parallel' : undefined,
      initial: isCompound
        ? { target: `k${shape.initial % shape.children.length}`, actions: shape.initialActions.map(action) }
        : undefined,
      entry: shape.entry.map(action),
      exit: shape.exit.map(action),
      on: mapValues(shape.on),
      after: mapValues(shape.after),
      always: shape.always?.map(toTransition(true)),
      states: Object.fromEntries(shape.children.map((child, index) => [`k${index}`, toNode(child)])),
    };
  };
  const implementations: any = {
    guards: {
      isEven: ({ context }) => context.a % 2 === 0,
      isEvenByAnotherName: and(['isEven']),
      isMultipleOf: ({ context }, divisor) => context.b % divisor === 0,
      hasFuel: ({ context }) => context.fuel > 0,
    },
    actions: {
      mix: assign({ a: ({ context }: any, number: any) => (context.a * 31 + number) % 101 }),
      swap: assign({ a: ({ context }: any) => context.b, b: ({ context }: any) => context.a }),
      burn: assign({ fuel: ({ context }: any) => context.fuel - 1 }),
      log: ({ context, event }, number) => {
        context.port.calls++;
        context.port.log.push(`${number} ${context.a} ${event.type}`);
      },
      tellPeer: sendTo(
        ({ context }: any) => context.peer,
        ({ context }: any) => ({ type: EVENTS[context.b % 4] }),
      ),
      tellSelf: sendTo(({ self }) => self, { type: 'B' }),
    },
    delays: { short: 3, late: 2.5, varying: ({ context }) => 1 + (context.a % 5) },
  };
  return setup(implementations).createMachine({
    ...toNode(root),
    context: ({ input }: any) => ({ ...input, a: 1, b: 2, fuel: 40 }),
  } as any);
}
