import type { AnyStateMachine } from 'xstate';
import { backgroundClient, diskController, diskMechanism, hostAdapter, scsiBus } from '../../../machines/index.ts';
import { rolesOf } from '../../../machines/role.ts';
import type { Address } from '../../kernel/actor.ts';
import { isAfterTimer, rootOf, subtree } from '../../kernel/definition.ts';
import { eventType } from '../../kernel/event-type.ts';
import { siteOf } from '../../model/actors/actors.ts';

/** What the assumptions know a timer as. Any other timer is free, and may run out at any moment. */
export const TIMER = {
  free: 0,
  // Those of the bus come first.
  arbitration: 1,
  /** A selection, a reselection or a message, whose end no other actor sees as a moment of its own. */
  handshake: 2,
  command: 3,
  status: 4,
  data: 5,
  slice: 6,
  slotWait: 7,
  reset: 8,
  hostLatency: 9,
  gap: 10,
  positioning: 11,
  media: 12,
  arrival: 13,
} as const;

export const isOfBus = (timer: number): boolean => timer >= TIMER.arbitration && timer <= TIMER.reset;

const DELAYS: readonly (readonly [AnyStateMachine, Readonly<Record<string, number>>])[] = [
  [
    scsiBus,
    {
      arbitrationTime: TIMER.arbitration,
      selectionTime: TIMER.handshake,
      reselectionTime: TIMER.handshake,
      resumptionTime: TIMER.handshake,
      messageTime: TIMER.handshake,
      commandTime: TIMER.command,
      statusTime: TIMER.status,
      dataTime: TIMER.data,
      sliceTime: TIMER.slice,
      timeToSlot: TIMER.slotWait,
      resetTime: TIMER.reset,
    },
  ],
  [hostAdapter, { hostLatency: TIMER.hostLatency }],
  [diskController, { readGap: TIMER.gap }],
  [diskMechanism, { seekTime: TIMER.positioning, rotationalLatency: TIMER.positioning, mediaTime: TIMER.media }],
  [backgroundClient, { interarrivalTime: TIMER.arrival }],
];

/** The paths of the states that wait on a delay, by the type of their timer's event. */
function statesWaitingOn(machine: AnyStateMachine, delay: string): Map<string, string> {
  return new Map(
    subtree(rootOf(machine)).flatMap((node) =>
      [...node.transitions.keys()]
        .filter((type) => isAfterTimer(type) && eventType(type).delay === delay)
        .map((type) => [type, node.id.replace(machine.id, '')] as const),
    ),
  );
}

/**
 * A timer has the rule of the shipped chart's timer in the same role, of the same delay, in the same state. A timer that a
 * user has added is free, whatever its delay is called. Only where a chart has renamed all those states does the name decide.
 */
function ruleFor(role: string, machine: AnyStateMachine, type: string): number {
  const [shipped, rules] = DELAYS.find(([chart]) => rolesOf(chart)![0]!.name === role) ?? [];
  const { delay = '' } = eventType(type);
  if (shipped === undefined || !Object.hasOwn(rules!, delay)) return TIMER.free;
  const usual = [...statesWaitingOn(shipped, delay).values()];
  const own = statesWaitingOn(machine, delay);
  const isAdded = !usual.includes(own.get(type)!) && [...own.values()].some((path) => usual.includes(path));
  return isAdded ? TIMER.free : rules![delay]!;
}

const known = new WeakMap<AnyStateMachine, Map<string, number>>();

export function ruleOf(actor: Address, machine: AnyStateMachine, type: string): number {
  const { name } = siteOf(actor).role;
  const rules = known.get(machine) ?? known.set(machine, new Map()).get(machine)!;
  const key = name + type;
  return rules.get(key) ?? rules.set(key, ruleFor(name, machine, type)).get(key)!;
}
