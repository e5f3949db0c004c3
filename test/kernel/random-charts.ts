import fc from 'fast-check';
import {
  and,
  assign,
  cancel,
  emit,
  enqueueActions,
  log,
  not,
  or,
  raise,
  sendParent,
  sendTo,
  setup,
  spawnChild,
  stateIn,
  stopChild,
} from 'xstate';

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
const seldom = (arbitrary, odds) => fc.oneof({ arbitrary: fc.constant(null), weight: odds }, { arbitrary, weight: 1 });

function node(depth, top) {
  return fc.record({
    parallel: fc.boolean(),
    initial: pick,
    initialActions: actions,
    entry: actions,
    exit: actions,
    on: fc.dictionary(fc.constantFrom(...EVENTS, ...EVENTS, 'RAISED', 'C.*', '*'), transitions, { maxKeys: 3 }),
    after: fc.dictionary(fc.constantFrom('short', 'varying', 'late', '7'), transitions, { maxKeys: 1 }),
    always: seldom(transitions, 5),
    // Only a chart with a child has the rest.
    final: seldom(pick, 2),
    history: seldom(pick, 1),
    onDone: transitions,
    invoke: seldom(transitions, 4),
    children:
      depth === 0
        ? fc.constant([])
        : fc.array(node(depth - 1, top), { minLength: depth === top ? 2 : 0, maxLength: depth === 1 ? 2 : 3 }),
  });
}

export const chartOfDepth = (depth) => node(depth, depth);

/** Gives every node its id. A history state is one more child of its parent. */
function numbered(shape, isRich, ids = { next: 0, history: [] }) {
  const id = `s${ids.next++}`;
  const hasHistory = isRich && shape.history !== null && shape.children.length > 0;
  if (hasHistory) ids.history.push(`${id}h`, `${id}h`);
  return { ...shape, id, ids, hasHistory, children: shape.children.map((child) => numbered(child, isRich, ids)) };
}

/**
 * Whatever can repeat for ever (`always`, a raise, a send) burns fuel, so every chart comes to rest. With a `child`
 * machine, or as one, the chart also has final and history states, delayed events, `log` and `enqueueActions`. `range`
 * is that of its two numbers. A pure chart has no port.
 */
export function buildChart(drawn, { child, isChild = false, fuel = 40, range = 101, isPure = false }: any = {}) {
  const isRich = isChild || child !== undefined;
  const root = numbered(drawn, isRich);
  const plainIds = Array.from({ length: root.ids.next - 1 }, (_, index) => `s${index + 1}`);
  const state = (number, ids = plainIds) => `#${ids[number % ids.length]}`;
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
      ({ context }) => (context.port?.calls ?? context.b) % 2 === 0,
    ][number % 9];
  const among = (list, number) => list[Math.floor(number / 3) % list.length];
  const action = (number) =>
    among(
      [
        { type: 'mix', params: number },
        'swap',
        assign(({ context }) => ({ a: (context.a + number) % range })),
        { type: 'log', params: number },
        { type: 'log', params: ({ context }) => context.b },
        emit(({ context }) => ({ type: 'noted', a: context.a })),
        'missing',
        ...(isRich
          ? [
              log(({ context }) => context.a, number % 2 ? 'a' : undefined),
              cancel(({ context }) => `t${context.a % 2}`),
              enqueueActions(({ enqueue, check }) => {
                if (check(guard(number))) enqueue('swap');
                enqueue({ type: 'log', params: number });
                if (number % 2) enqueue.emit({ type: 'enqueued' });
              }),
            ]
          : []),
        ...(child ? [stopChild('named'), stopChild(({ context }) => context.ref)] : []),
      ],
      number,
    );
  const input = ({ context, self }) => ({ peer: self, port: context.port });
  const feedback = (number) =>
    among(
      [
        raise({ type: 'RAISED' }),
        raise(({ context }) => ({ type: EVENTS[context.a % 4] })),
        'tellPeer',
        'tellSelf',
        ...(isRich
          ? [
              raise({ type: 'A' }, { delay: 'varying', id: `t${number % 2}` }),
              sendTo(({ context }) => context.peer, { type: 'B' }, { delay: ({ context }) => context.a % 3, id: 't0' }),
              enqueueActions(({ context, enqueue }) => {
                enqueue.assign({ b: (context.b + 1) % range });
                enqueue.raise({ type: 'RAISED' }, context.a % 2 ? { delay: 'short' } : undefined);
                enqueue.sendTo(context.peer, { type: 'C' });
              }),
            ]
          : []),
        ...(isChild ? [sendParent(({ context }) => ({ type: EVENTS[context.a % 4] }))] : []),
        ...(child
          ? [
              [stopChild('named'), spawnChild('child', { id: 'named', input }), sendTo('named', { type: 'A' })],
              assign({ ref: (all) => all.spawn('child', { input: input(all) }) }),
              sendTo(({ context }) => context.ref, { type: 'C' }, number % 2 ? { delay: 'short' } : undefined),
            ]
          : []),
      ],
      number,
    );
  const toTransition = (isAlways) => (shape) => {
    const repeats = shape.actions.filter((number) => number % 3 === 0).flatMap(feedback);
    // A child may answer as it starts, and a wildcard takes the event of `onDone`, so any transition may be in a loop.
    const burns = isAlways || repeats.length > 0 || isRich;
    const guards = [...(burns ? ['hasFuel'] : []), ...(shape.guard === null ? [] : [guard(shape.guard)])];
    // An `always` with no target and no assign is taken once and not tried again.
    const isOneShot = isAlways && shape.target === null && repeats.length === 0;
    return {
      target: shape.target === null ? undefined : state(shape.target, [...plainIds, ...root.ids.history]),
      reenter: shape.reenter,
      guard: guards.length > 1 ? and(guards) : guards[0],
      actions: isOneShot
        ? [{ type: 'log', params: -1 }]
        : [...shape.actions.map(action), ...repeats, ...(burns ? ['burn'] : [])],
    };
  };
  const mapValues = (record) =>
    Object.fromEntries(Object.entries(record).map(([key, list]: any) => [key, list.map(toTransition(false))]));
  const output = ({ context, event }) => `${context.a} ${event.output}`;
  const historyOf = ({ id, history, children }) => ({
    id: `${id}h`,
    type: 'history',
    history: history % 2 ? 'deep' : 'shallow',
    target: [undefined, `k${children.length - 1}`, `#${children[0].id}`][history % 3],
  });
  const toNode = (shape, mayBeFinal = false) => {
    const isLeaf = shape.children.length === 0;
    const invokes = child && shape.invoke !== null;
    const childId = `${shape.id}child`;
    return {
      id: shape.id,
      type: isLeaf
        ? mayBeFinal && shape.final !== null
          ? 'final'
          : undefined
        : shape.parallel
          ? 'parallel'
          : undefined,
      output: isRich ? output : undefined,
      initial:
        isLeaf || shape.parallel
          ? undefined
          : { target: `k${shape.initial % shape.children.length}`, actions: shape.initialActions.map(action) },
      entry: [...shape.entry.map(action), ...(invokes && shape.initial % 2 ? [sendTo(childId, { type: 'A' })] : [])],
      exit: [...shape.exit.map(action), ...(invokes && shape.initial % 3 ? [sendTo(childId, { type: 'B' })] : [])],
      on: mapValues(shape.on),
      after: mapValues(shape.after),
      always: shape.always?.map(toTransition(true)),
      onDone: isRich && !isLeaf && shape !== root ? shape.onDone.map(toTransition(false)) : undefined,
      invoke: invokes
        ? { id: childId, src: shape.parallel ? 'child' : child, input, onDone: shape.invoke.map(toTransition(false)) }
        : undefined,
      states: {
        ...Object.fromEntries(
          // Only a child ends often, or little else would happen.
          shape.children.map((each, index) => [
            `k${index}`,
            toNode(each, isRich && (isChild || shape !== root || each.final % 4 === 1)),
          ]),
        ),
        ...(shape.hasHistory && { past: historyOf(shape) }),
      },
    };
  };
  const implementations: any = {
    actors: child ? { child } : {},
    guards: {
      isEven: ({ context }) => context.a % 2 === 0,
      isEvenByAnotherName: and(['isEven']),
      isMultipleOf: ({ context }, divisor) => context.b % divisor === 0,
      hasFuel: ({ context }) => context.fuel > 0,
    },
    actions: {
      mix: assign({ a: ({ context }: any, number: any) => (context.a * 31 + number) % range }),
      swap: assign({ a: ({ context }: any) => context.b, b: ({ context }: any) => context.a }),
      burn: assign({ fuel: ({ context }: any) => context.fuel - 1 }),
      log: ({ context, event }, number) => {
        if (isPure) return;
        context.port.calls++;
        context.port.log.push(`${number} ${context.a} ${event.type} ${event.output}`);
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
    context: ({ input: given }: any) => ({ ...given, a: 1, b: 2 % range, fuel }),
  } as any);
}
