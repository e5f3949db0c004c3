import type { ComponentChildren, JSX, RefObject, TargetedKeyboardEvent } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { STAGES } from '../../../model/actors/stages.ts';
import type { RequestSpan } from '../../../trace/model.ts';
import { clockText } from '../../../trace/time-text.ts';
import { fragmentOf } from './address.ts';
import type { Session } from './session.ts';
import { focusOn, type Place, type State } from './state.ts';

// The small pieces that several views are made of.

export interface ViewProps {
  readonly session: Session;
  readonly state: State;
}

/** Class names, with those that do not apply left out. */
export const classes = (...names: (string | false | undefined)[]): string => names.filter(Boolean).join(' ');

/** A name from a trace, made safe to be part of a class name. */
export const tone = (name: string | undefined): string => `tone-${(name ?? '').replace(/\W/g, '')}`;

interface LinkProps {
  readonly session: Session;
  readonly to: Partial<Place>;
  readonly class?: string;
  readonly title?: string;
  readonly children?: ComponentChildren;
}

/** A real link, so that it can be copied or opened in a new tab. */
export function Link({ session, to, children, ...rest }: LinkProps): JSX.Element {
  const follow = (event: MouseEvent): void => {
    if (event.metaKey || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    session.jump(to);
  };
  return (
    <a {...rest} href={fragmentOf({ ...session.state, ...to })} onClick={follow}>
      {children}
    </a>
  );
}

/** A request, coloured by what it is spending its time on. */
export function RequestChip({
  session,
  state,
  operation,
  tag,
}: ViewProps & { operation: RequestSpan; tag?: string }): JSX.Element {
  const stage = state.trace.stageOf(operation, state.position) ?? 'done';
  const { part, text } = stage === 'done' ? { part: 'queue', text: 'done' } : STAGES[stage];
  const isOverdue = operation.deadlineNs !== null && operation.deadlineNs <= state.timeNs;
  return (
    <button
      class={classes('chip', tone(part), operation.id === state.request && 'chosen', isOverdue && 'overdue')}
      title={`${operation.client}: ${text}${operation.deadlineNs === null ? '' : `; due at ${clockText(operation.deadlineNs)}`}`}
      onClick={() => session.update(operation.id === state.request ? { request: undefined } : focusOn(operation))}
    >
      #{operation.id}
      {tag && <small>{tag}</small>}
    </button>
  );
}

export function Legend({ entries }: { entries: readonly (readonly [tone: string, name: string])[] }): JSX.Element {
  return (
    <span class="legend">
      {entries.map(([key, name]) => (
        <span key={key}>
          <i class={tone(key)} />
          {name}
        </span>
      ))}
    </span>
  );
}

export function Toggle(props: {
  isOn: boolean;
  set: (isOn: boolean) => void;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="toggle">
      <input type="checkbox" checked={props.isOn} onChange={(event) => props.set(event.currentTarget.checked)} />
      {props.children}
    </label>
  );
}

interface DropdownProps {
  readonly label: string;
  readonly value: string | number;
  readonly options: readonly (readonly [value: string | number, text: string])[];
  readonly choose: (value: string) => void;
}

export function Dropdown({ label, value, options, choose }: DropdownProps): JSX.Element {
  return (
    <select aria-label={label} title={label} value={value} onChange={(event) => choose(event.currentTarget.value)}>
      {options.map(([key, text]) => (
        <option key={key} value={key}>
          {text}
        </option>
      ))}
    </select>
  );
}

/** A field that does something on Enter, and then gives the arrow keys back to the cursor. */
export function Prompt({
  label,
  hint,
  submit,
}: {
  label: string;
  hint: string;
  submit: (text: string) => void;
}): JSX.Element {
  const onKeyDown = ({ key, currentTarget }: TargetedKeyboardEvent<HTMLInputElement>): void => {
    if (key !== 'Enter' || currentTarget.value.trim() === '') return;
    submit(currentTarget.value.trim());
    currentTarget.value = '';
    currentTarget.blur();
  };
  return <input type="text" aria-label={label} title={label} placeholder={hint} onKeyDown={onKeyDown} />;
}

/** Calls `go` with the number in "#12" or "12", or with that of the window's request of this name. */
export function withRequestNumber(session: Session, text: string, go: (request: number) => void): void {
  const [, digits] = /^\s*#?(\d{1,15})\s*$/.exec(text) ?? [];
  if (digits !== undefined) return go(Number(digits));
  const named = [...session.state.trace.operations.values()].find(({ name }) => name === text.trim());
  if (named) go(named.id);
  else session.say('A request is a number, such as 120, or the name of one in this window.');
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The size of an element, for drawing in it pixel for pixel. */
export function useSize(): [RefObject<HTMLDivElement | null>, Size] {
  const ref = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 800, height: 300 });
  useLayoutEffect(() => {
    const element = ref.current!;
    const measure = (): void => setSize({ width: element.clientWidth, height: element.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  return [ref, size];
}
