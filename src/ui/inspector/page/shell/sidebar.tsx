import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { grouped } from '../../../../common/printable.ts';
import { eventText } from '../../../../trace/vocabulary.ts';
import { missNow, narrate } from '../narration.ts';
import { placeAt } from '../navigation.ts';
import { outline } from '../outline.ts';
import { Link, RequestChip, type ViewProps } from '../parts.tsx';
import { loopStartIn, requestIn } from '../state.ts';
import { ActorPanel } from './actor-panel.tsx';
import { EventList } from './event-list.tsx';
import { Guide } from './guide.tsx';
import { Story } from './story.tsx';

function Now({ session, state }: ViewProps): JSX.Element {
  const { trace, position } = state;
  const event = trace.eventAt(position);
  const cause = trace.positionOf(event?.cause ?? 0);
  const channel = event && trace.channelOf(event);
  const operation = requestIn(state) ?? trace.operations.get(event?.request ?? -1);
  return (
    <section class="now" aria-label="This event">
      <header>
        <h2>{event ? `Event ${grouped(event.sequence)}` : 'Start'}</h2>

        {position >= (loopStartIn(trace) ?? Infinity) && <span class="loop-badge">in the loop</span>}
        {cause !== undefined && (
          <Link session={session} to={placeAt(trace, cause)}>
            caused by {grouped(event!.cause)}
          </Link>
        )}
      </header>
      <p class="narration">{missNow(state) ?? narrate(trace, position)}</p>
      <p class="wire">
        {event && <b>{eventText(event)} </b>}
        {event && (event.timer ? `in ${event.to}` : `${event.from} → ${event.to}`)}
      </p>
      <footer>
        {operation && <RequestChip session={session} state={state} operation={operation} />}
        {operation && (
          <Link
            session={session}
            to={{ view: 'why', request: operation.id, channel: operation.channel, disk: operation.disk }}
          >
            where its time went
          </Link>
        )}
        {channel !== undefined && channel !== state.channel && <span class="warning">channel {channel}</span>}
      </footer>
    </section>
  );
}

function Scenario({ state: { trace } }: ViewProps): JSX.Element {
  return <pre class="scenario">{outline(trace.header.scenario)}</pre>;
}

export function Sidebar(props: ViewProps): JSX.Element {
  const { view, trace } = props.state;
  const { counterexample, scenario } = trace.header;
  const panels = Object.entries({
    ...(view === 'charts' && { Actor: ActorPanel }),
    ...(counterexample ? { Story } : { Guide }),
    Events: EventList,
    ...(scenario && { Scenario }),
  });
  // The statecharts have a panel of their own, so they remember their own choice.
  const [chosen, setChosen] = useState<Readonly<Record<string, string>>>({});
  const group = view === 'charts' ? view : 'others';
  const [shown, Panel] = panels.find(([name]) => name === chosen[group]) ?? panels[0]!;
  return (
    <aside>
      <Now {...props} />
      <nav class="tabs">
        <div role="tablist">
          {panels.map(([name]) => (
            <button
              key={name}
              role="tab"
              aria-selected={name === shown}
              onClick={() => setChosen({ ...chosen, [group]: name })}
            >
              {name}
            </button>
          ))}
        </div>
      </nav>
      <div class="panel">
        <Panel {...props} />
      </div>
    </aside>
  );
}
