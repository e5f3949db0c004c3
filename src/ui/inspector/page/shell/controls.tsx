import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { clockText } from '../../../../trace/time-text.ts';
import { goToTime, runUntilMiss, step } from '../navigation.ts';
import { Dropdown, Prompt, type ViewProps } from '../parts.tsx';
import { play, SPEEDS } from '../player.ts';
import type { Scope } from '../state.ts';
import { IconButton } from './icons.tsx';
import { toEnd, togglePlay, toStart } from './keys.ts';
import { RunUntil } from './run-until.tsx';

const UNITS = new Map(
  Object.entries({ '': 1e9, ns: 1, us: 1e3, µs: 1e3, μs: 1e3, ms: 1e6, s: 1e9, min: 60e9, h: 3600e9 }),
);

/** "1.5", "300 ms" or "8:30". A bare number is in seconds, as the clock is. */
function parseTime(text: string): number | undefined {
  const [, minutes = '0', number, unit = ''] = /^(?:(\d+):)?(\d+\.?\d*|\.\d+)\s*(\D*)$/.exec(text.toLowerCase()) ?? [];
  const scale = UNITS.get(unit);
  return number === undefined || scale === undefined
    ? undefined
    : Math.round(Number(minutes) * 60e9 + Number(number) * scale);
}

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset['theme'] ? dataset['theme'] === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset['theme'] = isDark ? 'light' : 'dark';
}

export function Controls({ session, state }: ViewProps): JSX.Element {
  const { trace, isPlaying, timeNs, scope } = state;
  const { name, server, counterexample } = trace.header;
  const [speed, setSpeed] = useState(counterexample ? '4 events/s' : '10 ms/s');
  useEffect(
    () =>
      isPlaying
        ? play(
            session,
            SPEEDS.find((each) => each.name === speed)!,
          )
        : undefined,
    [session, isPlaying, speed],
  );

  const goTo = (text: string): void => {
    const wantedNs = parseTime(text);
    if (wantedNs === undefined) session.say('Write a time such as 1.5 s, 300 ms or 8:30.');
    else goToTime(session, wantedNs);
  };
  const scopes: [Scope, string][] = [
    ['all', 'every event'],
    ['channel', 'this channel'],
    ['request', 'this request'],
    ['actor', 'this actor'],
  ];
  return (
    <header class="controls">
      <div class="brand">
        <i class="logo" />
        <div>
          <h1 title={name}>{name}</h1>
          <p>Spindle · {[server.access, server.arbitration, server.policy].filter(Boolean).join(' · ')}</p>
        </div>
      </div>
      <div class="group">
        <IconButton icon="first" label="To the start" shortcut="Home" onClick={() => toStart(session)} />
        <IconButton icon="back" label="Step back" shortcut="←" onClick={() => step(session, -1)} />
        <IconButton
          icon={isPlaying ? 'pause' : 'play'}
          label={isPlaying ? 'Pause' : 'Play'}
          shortcut="Space"
          class="primary"
          onClick={() => togglePlay(session)}
        />
        <IconButton icon="forward" label="Step" shortcut="→" onClick={() => step(session, 1)} />
        <IconButton icon="last" label="To the end" shortcut="End" onClick={() => toEnd(session)} />
      </div>
      <Dropdown label="Speed" value={speed} options={SPEEDS.map((each) => [each.name, each.name])} choose={setSpeed} />
      <Dropdown
        label="Step through"
        value={scope}
        options={scopes}
        choose={(chosen) => session.update({ scope: chosen as Scope })}
      />
      <output class="clock" aria-label="Virtual time">
        {clockText(timeNs)}
      </output>
      <Prompt label="Go to a time" hint="Go to time" submit={goTo} />
      <RunUntil session={session} state={state} />
      <button class="to-miss" title="Run until the next missed deadline (M)" onClick={() => runUntilMiss(session)}>
        Next miss
      </button>
      <IconButton icon="theme" label="Light or dark" onClick={switchTheme} />
    </header>
  );
}
