import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { clockText } from '../../../../trace/time-text.ts';
import { classes, Dropdown, type ViewProps } from '../parts.tsx';
import type { Session } from '../session.ts';
import { viewIn, VIEWS, viewsOf, type View } from '../state.ts';
import { ArrayView } from '../views/array.tsx';
import { ChannelView } from '../views/channel.tsx';
import { DiskView } from '../views/disk.tsx';
import { SequenceView } from '../views/sequence.tsx';
import { SlackView } from '../views/slack.tsx';
import { StatechartView } from '../views/statechart.tsx';
import { Timeline } from '../views/timeline.tsx';
import { WhyView } from '../views/why.tsx';
import { Controls } from './controls.tsx';
import { listenToKeys } from './keys.ts';
import { Scrubber } from './scrubber.tsx';
import { Sidebar } from './sidebar.tsx';

const COMPONENTS: Readonly<Record<View, (props: ViewProps) => JSX.Element>> = {
  channel: ChannelView,
  charts: StatechartView,
  sequence: SequenceView,
  disk: DiskView,
  why: WhyView,
  slack: SlackView,
  array: ArrayView,
};

function Tabs({ session, state }: ViewProps): JSX.Element {
  const { trace, channel } = state;
  return (
    <nav class="tabs">
      <div role="tablist">
        {viewsOf(trace).map((view, index) => (
          <button
            key={view}
            role="tab"
            title={`Key ${index + 1}`}
            aria-selected={view === viewIn(state)}
            onClick={() => session.update({ view })}
          >
            {VIEWS[view]}
          </button>
        ))}
      </div>
      {trace.end.cutOff && (
        <span class="warning" role="alert">
          The trace is cut off at {clockText(trace.end.toNs)}.
        </span>
      )}
      {trace.channels.size > 1 && (
        <Dropdown
          label="Channel"
          value={channel}
          options={[...trace.channels.keys()].map((each) => [each, `Channel ${each}`])}
          choose={(chosen) => session.update({ channel: Number(chosen) })}
        />
      )}
    </nav>
  );
}

function Toast({ session, state: { busy, notice } }: ViewProps): JSX.Element {
  const text = busy ?? notice;
  return (
    <div class={classes('toast', text === undefined && 'empty')} role="status">
      {text}
      {text !== undefined && (
        <button onClick={() => (busy ? session.cancel() : session.update({ notice: undefined }))}>
          {busy ? 'Cancel' : 'Close'}
        </button>
      )}
    </div>
  );
}

export function App({ session }: { session: Session }): JSX.Element {
  const [state, setState] = useState(session.state);
  useLayoutEffect(() => {
    session.onChange = () => setState(session.state);
    session.onChange();
    return listenToKeys(session);
  }, [session]);
  const props = { session, state };
  const Shown = COMPONENTS[viewIn(state)];
  return (
    <div class="app" aria-busy={state.busy !== undefined}>
      <Controls {...props} />
      <Scrubber {...props} />
      <main>
        <Tabs {...props} />
        <Shown {...props} />
        <Toast {...props} />
      </main>
      <Sidebar {...props} />
      <Timeline {...props} />
    </div>
  );
}
