import type { JSX } from 'preact';
import { grouped } from '../../../../common/printable.ts';
import { keyOf } from '../../../../model/actors/state-paths.ts';
import type { EventRecord, Values } from '../../../../trace/format.ts';
import { lastUpTo } from '../../../../trace/lookup.ts';
import { durationText } from '../../../../trace/time-text.ts';
import { CHILD_START, CHILD_STOP, isOpaque, typeText } from '../../../../trace/vocabulary.ts';
import { classes, Link, type ViewProps } from '../parts.tsx';
import { actorNameIn, cursorAt } from '../state.ts';

function noTransitionText(event: EventRecord | undefined): string {
  if (event === undefined) return 'None yet.';
  if (event.type === CHILD_START) return 'It was started.';
  return event.type === CHILD_STOP && event.facts ? 'It was stopped.' : `${typeText(event.type)} was ignored.`;
}

function valueText(value: Values[string] | undefined, isTime: boolean): string {
  if (Array.isArray(value)) return `[${value.join(', ')}]`;
  return typeof value === 'number' && isTime ? durationText(value) : String(value);
}

/** The transitions that an actor took last, and its context with what they changed. */
export function ActorPanel({ session, state }: ViewProps): JSX.Element {
  const { trace, position } = state;
  const actor = trace.actors.get(actorNameIn(state))!;
  const latest = lastUpTo(actor.positions, position) ?? 0;
  const event = trace.eventAt(latest);
  const { transitions } = trace.charts.get(actor.chart)!;
  const before = trace.snapshot(actor, Math.max(0, latest - 1)).context;
  const isChanged = (key: string): boolean => Object.hasOwn(event?.context ?? {}, key);
  const isTime = (key: string): boolean => key.endsWith('Ns') && !isOpaque(actor);
  const context = Object.entries(trace.snapshot(actor, position).context);
  return (
    <div class="actor-panel">
      <h3>
        {latest === position || !event ? 'Transitions' : 'Its last transitions, at '}
        {event && latest !== position && (
          <Link session={session} to={cursorAt(trace, latest)}>
            event {grouped(event.sequence)}
          </Link>
        )}
      </h3>
      {!event?.transitions.length && <p class="hint">{noTransitionText(event)}</p>}
      <ol class="taken">
        {event?.transitions.map((index, order) => {
          const { source, targets, trigger, on, guard, actions, description } = transitions[index]!;
          return (
            <li key={order} title={actions.length > 0 ? `Actions: ${actions.join(', ')}` : undefined}>
              <b>{trigger === 'after' ? `after ${on}` : typeText(on)}</b>
              {guard && <span class="guard"> [{guard}]</span>}
              {targets.length > 0 && ` ${keyOf(source)} → ${targets.map(keyOf).join(', ')}`}
              {actions.length > 0 && <span class="actions"> / {actions.join(', ')}</span>}
              {description && <em>{description}</em>}
            </li>
          );
        })}
      </ol>
      <h3>Context</h3>
      <dl class="context">
        {[...context.filter(([key]) => isChanged(key)), ...context.filter(([key]) => !isChanged(key))].map(
          ([key, value]) => (
            <div key={key} class={classes(isChanged(key) && 'changed')}>
              <dt>{key}</dt>
              <dd>
                {isChanged(key) && Object.hasOwn(before, key) && <del>{valueText(before[key], isTime(key))}</del>}{' '}
                {valueText(value, isTime(key))}
              </dd>
            </div>
          ),
        )}
      </dl>
    </div>
  );
}
