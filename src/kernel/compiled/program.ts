import type { AnyStateMachine, EventObject } from 'xstate';
import { MAX_MICROSTEPS, type Address } from '../actor.ts';
import { eventType } from '../event-type.ts';
import type { TakenTransition } from '../transition.ts';
import { Chart, type Choice } from './chart.ts';
import { implementationOf, type Reference } from './definition.ts';
import { Pieces } from './pieces.ts';
import { Route, type Progress } from './route.ts';

type PlainAction = (argument: object, parameters: unknown) => void;

/** The code of one machine, which all its actors share. It takes a step piece by piece until that step has a handler. */
export class Program {
  readonly chart: Chart;
  private readonly pieces: Pieces;
  private readonly routes = new Map<Choice, Route>();

  constructor(machine: AnyStateMachine) {
    this.chart = new Chart(machine);
    this.pieces = new Pieces(this.chart);
  }

  /** XState holds back plain actions until an actor's first step is over. */
  start(actor: Address, event: EventObject): void {
    const heldBack: (() => void)[] = [];
    this.walk({ route: undefined, trail: undefined, choice: this.chart.entry, taken: [] }, actor, event, [], heldBack);
    for (const action of heldBack) action();
  }

  step(actor: Address, event: EventObject): readonly TakenTransition[] {
    const type = eventType(event.type);
    const handler = actor.handlers[actor.row + type.column];
    if (handler !== undefined) return handler(actor, event);
    const choice = this.chart.choice(this.chart.configurationAt(actor.row), type);
    let route = this.routes.get(choice);
    if (route === undefined) this.routes.set(choice, (route = new Route(this.chart, choice, this.walk.bind(this))));
    return route.handler ? route.handler(actor, event) : this.walk(route.start, actor, event, []);
  }

  /** Takes `always` transitions while there are any, then the next raised event, and so on until neither is left. */
  private walk(
    from: Progress,
    actor: Address,
    first: EventObject,
    raised: EventObject[],
    heldBack?: (() => void)[],
  ): readonly TakenTransition[] {
    const { chart, pieces } = this;
    const { route } = from;
    const taken = [...from.taken];
    let { choice, trail } = from;
    let event = first;
    for (let microsteps = 0, nextRaised = 0; microsteps < MAX_MICROSTEPS; microsteps++) {
      if (choice === undefined) {
        if (nextRaised === raised.length) {
          route?.countSlowStep();
          return taken;
        }
        event = raised[nextRaised++]!;
        choice = chart.choice(chart.configurationAt(actor.row), eventType(event.type));
      }
      while (choice.guard !== undefined) choice = choice.after(Boolean(pieces.guard(choice)(actor, event)));
      for (const action of choice.actions) {
        if (heldBack && this.holdBack(action, actor, event, heldBack)) continue;
        const later = pieces.action(action)(actor, event);
        if (later !== undefined) raised.push(later);
      }
      actor.row = choice.next.row;
      taken.push(...choice.taken);
      trail &&= route!.extend(trail, choice);
      choice = choice.asksAlways ? chart.choice(choice.next) : undefined;
    }
    throw new Error(`Infinite loop detected: more than ${MAX_MICROSTEPS} microsteps with no stable state`);
  }

  /** Says whether the action is a plain one. */
  private holdBack(reference: Reference, actor: Address, event: EventObject, heldBack: (() => void)[]): boolean {
    const action = implementationOf(this.chart.machine, reference);
    if (action === undefined || action.resolve !== undefined) return false;
    const parameters = this.pieces.parametersOf(reference)(actor, event);
    heldBack.push(
      (action as PlainAction).bind(null, { context: { ...actor.context }, event, self: actor }, parameters),
    );
    return true;
  }
}
