// A second, naive search of the same machines, for the checker to be compared with. It uses XState's pure
// transition(), whole snapshots and JSON keys, and shares neither engine nor rules with src/check/scsi. It has no reduction,
// and all four assumptions are on.
import { initialTransition, transition } from 'xstate';

const ref = (id) => ({ id, toJSON: () => id });
const hidden = (key, value) => (key === 'mechanics' ? undefined : value?.isWrite === undefined ? value : 'request');

/** The states and contexts of some actors, with every request alike. */
export const describeActors = (actors) =>
  JSON.stringify(
    actors.map(({ value, context }) => [value, context]),
    hidden,
  );

/** transition(), asked once for each state and event. A scheduler's steps use its queue, so they are not kept. */
export function rememberingTransition() {
  const steps = new Map();
  return (machine, snapshot, event) => {
    if ('ioQueue' in snapshot.context) return transition(machine, snapshot, event);
    const key = JSON.stringify([machine.id, snapshot.value, snapshot.context, event]);
    if (!steps.has(key)) steps.set(key, transition(machine, snapshot, event));
    return steps.get(key);
  };
}

/** Returns the set of reachable states, each as the list of its actors' states and contexts, then the young gaps. */
export function plainWalk(
  machines,
  { disks, access, tokens, maxOutstanding },
  timing,
  maxStates = Infinity,
  stepOf = transition,
) {
  const ids = Array.from({ length: disks }, (_, id) => id);
  const tokenIds = access === 'direct' ? [] : Array.from({ length: tokens }, (_, token) => token);
  const byId = (role) => Array.from({ length: 8 }, (_, id) => (id < disks ? ref(`${role}:0.${id}`) : undefined));
  const [bus, adapter] = [ref('bus:0'), ref('adapter:0')];
  const requests = ids.map((id) => ({ isWrite: false, client: ref('nobody'), scheduler: ref(`scheduler:0.${id}`) }));

  // The queues read and write the state that is being stepped.
  let state;
  const queueOf = (id) => ({
    get size() {
      return state.queued[id];
    },
    add: () => state.queued[id]++,
    next: () => (state.queued[id]--, requests[id]),
    toJSON: () => ({ queued: state.queued[id] }),
  });
  const mechanics = { begin() {}, seekNs: 0, rotationNs: 0, mediaNs: 0, retryNs: 0 };
  const actors = new Map([
    ['bus:0', [machines.scsiBus, { devices: byId('controller').with(7, adapter), timing }]],
    [
      'adapter:0',
      [
        machines.hostAdapter,
        {
          access,
          bus,
          schedulers: byId('scheduler'),
          tokens: tokenIds.map((token) => ref(`token:0.${token}`)),
          hostLatencyNs: 0,
        },
      ],
    ],
    ...tokenIds.map((token) => [`token:0.${token}`, [machines.readToken, { token, adapter }]]),
    ...ids.flatMap((id) => [
      [`scheduler:0.${id}`, [machines.scheduler, { disk: id, adapter, maxOutstanding, ioQueue: queueOf(id) }]],
      [
        `controller:0.${id}`,
        [machines.diskController, { id, bus, mechanism: ref(`mechanism:0.${id}`), readGapNs: 900_000 }],
      ],
      [`mechanism:0.${id}`, [machines.diskMechanism, { controller: ref(`controller:0.${id}`), mechanics }]],
    ]),
  ]);

  function deliver(to, event) {
    for (const mail = [[to, event]]; mail.length > 0;) {
      const [name, next] = mail.shift();
      if (!actors.has(name)) continue;
      if (next.type === 'READ') state.young[next.disk]++;
      // transition() returns plain actions unrun, but the guards of the same step must see the queue grow.
      if (next.type === 'REQUEST') state.snapshots[name].context.ioQueue.add();
      const [snapshot, actions] = stepOf(actors.get(name)[0], state.snapshots[name], next);
      state.snapshots[name] = snapshot;
      for (const { type, params } of actions) if (type === 'xstate.sendTo') mail.push([params.to.id, params.event]);
    }
  }
  const timerOf = (name) => state.snapshots[name]._nodes.flatMap((node) => node.after)[0];
  const busDelay = () => timerOf('bus:0')?.delay;
  const fire = (name) => deliver(name, { type: timerOf(name).eventType });

  function endsAtOnce(name) {
    const delay = timerOf(name)?.delay;
    if (delay === 'statusTime') return state.snapshots[name].context.command.type === 'READ';
    return ['hostLatency', 'selectionTime', 'reselectionTime', 'messageTime', 'seekTime', 'rotationalLatency'].includes(
      delay,
    );
  }

  function possibleSteps() {
    const gaps = ids.filter((id) => timerOf(`controller:0.${id}`));
    return [
      ...ids
        .filter((id) => state.queued[id] === 0)
        .map((id) => () => deliver(`scheduler:0.${id}`, { type: 'REQUEST', request: requests[id] })),
      ...ids.filter((id) => timerOf(`mechanism:0.${id}`)).map((id) => () => fire(`mechanism:0.${id}`)),
      ...gaps
        .filter((id) => state.snapshots[`controller:0.${id}`].context.inGap.length > state.young[id])
        .map((id) => () => fire(`controller:0.${id}`)),
      ...(busDelay() && !(busDelay() === 'dataTime' && gaps.length > 0) ? [() => fire('bus:0')] : []),
    ];
  }

  const describe = () => `${describeActors(Object.values(state.snapshots))} ${state.young.join()}`;

  state = { snapshots: {}, queued: ids.map(() => 0), young: ids.map(() => 0) };
  for (const [name, [machine, input]] of actors) state.snapshots[name] = initialTransition(machine, input)[0];
  const seen = new Set([describe()]);
  const frontier = [state];
  for (const from of frontier) {
    if (seen.size > maxStates) break;

    state = from;
    for (const step of possibleSteps()) {
      state = { snapshots: { ...from.snapshots }, queued: [...from.queued], young: [...from.young] };
      step();
      for (let name; (name = [...actors.keys()].find(endsAtOnce));) fire(name);
      if (busDelay() === undefined || busDelay() === 'dataTime') state.young.fill(0);
      if (seen.size < seen.add(describe()).size) frontier.push(state);
    }
  }
  return seen;
}
