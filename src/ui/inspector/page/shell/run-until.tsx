import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { typeText } from '../../../../trace/vocabulary.ts';
import { ActorChoice } from '../actor-choice.tsx';
import { runUntilRequest, runUntilState, runUntilType } from '../navigation.ts';
import { Dropdown, withRequestNumber, type ViewProps } from '../parts.tsx';
import { channelIn } from '../state.ts';

function Form({ session, state }: ViewProps): JSX.Element {
  const { trace } = state;
  const [chosen, setChosen] = useState({
    type: 'READ',
    actor: channelIn(state)?.bus?.name ?? '',
    path: 'phase.dataIn',
    request: '',
  });
  const choose = (key: keyof typeof chosen) => (value: string) => setChosen({ ...chosen, [key]: value });
  const among = (names: readonly string[], name: string): string => (names.includes(name) ? name : (names[0] ?? ''));
  const optionsOf = (names: readonly string[]): [string, string][] => names.map((name) => [name, typeText(name)]);

  const triggers = [...trace.charts.values()].flatMap(({ transitions }) =>
    transitions.filter(({ trigger }) => trigger !== 'always'),
  );
  // An event that is only ever raised inside an actor is not one to stop at.
  const types = [...new Set(triggers.map(({ on }) => on))].filter((on) => trace.positionsByType.has(on)).sort();
  const type = among(types, chosen.type);
  const actor = trace.actors.get(chosen.actor) ?? trace.actors.values().next().value!;
  const paths = trace.charts
    .get(actor.chart)!
    .states.filter((each) => each.path !== '' && each.type !== 'history')
    .map((each) => each.path);
  const path = among(paths, chosen.path);
  const toRequest = (): void => withRequestNumber(session, chosen.request, (id) => runUntilRequest(session, id));
  return (
    <>
      <span>an event</span>
      <Dropdown label="Event type" value={type} options={optionsOf(types)} choose={choose('type')} />
      <button aria-label="Run until the event" onClick={() => runUntilType(session, type)}>
        Run
      </button>
      <span>a state</span>
      <div>
        <ActorChoice state={state} label="Actor to watch" value={actor.name} choose={choose('actor')} />
        <Dropdown label="State" value={path} options={optionsOf(paths)} choose={choose('path')} />
      </div>
      <button
        aria-label="Run until the state"
        disabled={paths.length === 0}
        onClick={() => runUntilState(session, actor, path)}
      >
        Run
      </button>
      <span>a request</span>
      <input
        type="text"
        aria-label="Request to run to"
        placeholder="its number"
        value={chosen.request}
        onInput={(event) => choose('request')(event.currentTarget.value)}
        onKeyDown={({ key }) => key === 'Enter' && toRequest()}
      />
      <button aria-label="Run until the request" onClick={toRequest}>
        Run
      </button>
    </>
  );
}

/** It stays open after a run, so that the same condition can be run to again. */
export function RunUntil(props: ViewProps): JSX.Element {
  return (
    <>
      <button popovertarget="run-until">Run until…</button>
      <div id="run-until" popover="auto">
        <Form {...props} />
      </div>
    </>
  );
}
