import type { AnyStateMachine } from 'xstate';
import { rolesOf, type Role } from '../../../machines/role.ts';
import type { ActorView, Facts } from '../../model/actors/view.ts';
import { ALL_CHARTS, SYSTEM_VIEWS } from '../../systems/index.ts';
import { factsSchema } from '../format.ts';
import { isRequest } from '../shown-values.ts';
import { ARRAY_VIEWS, cameraView } from './array.ts';
import { VIEWS } from './channel.ts';
import { flashView } from './drive.ts';

const SHIPPED: readonly AnyStateMachine[] = Object.values(ALL_CHARTS);

const CHART_VIEWS: Readonly<Record<string, ActorView>> = { ...SYSTEM_VIEWS, flash: flashView, camera: cameraView };

function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const validFacts = (facts: Facts = {}): Facts =>
  Object.fromEntries(Object.entries(facts).filter(([key, value]) => factsSchema.safeParse({ [key]: value }).success));

/** A user's chart may lack what a view reads, or hold something else there. The trace then goes without it. */
const tolerant = (view: ActorView<object>): ActorView<object> => ({
  facts: (...all) => validFacts(attempt(() => view.facts?.(...all))),
  holdings: (...all) => attempt(() => view.holdings?.(...all).filter(([request]) => isRequest(request))) ?? [],
  prefetched: (context) => attempt(() => view.prefetched?.(context).filter(isRequest)) ?? [],
  subject: (...all) => attempt(() => view.subject?.(...all)),
});

/** A view of one chart is for any that has both its id and its role. */
export function viewOf(role: Role<never>, machine: AnyStateMachine): ActorView<object> {
  const isNamesake = SHIPPED.some(
    (chart) => chart.id === machine.id && rolesOf(chart)?.some(({ name }) => name === role.name),
  );
  const view = ((isNamesake ? CHART_VIEWS[machine.id] : undefined) ??
    VIEWS.get(role) ??
    ARRAY_VIEWS.get(role) ??
    {}) as ActorView<object>;
  return SHIPPED.includes(machine) ? view : tolerant(view);
}
