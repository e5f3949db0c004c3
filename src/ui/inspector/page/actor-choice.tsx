import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { Dropdown } from './parts.tsx';
import type { State } from './state.ts';

const MAX_LISTED_CLIENTS = 2000;

interface Props {
  readonly state: State;
  readonly label: string;
  /** The empty name shows the label. */
  readonly value: string;
  readonly choose: (name: string) => void;
}

/** The actors of the chosen channel, and the clients. */
export function ActorChoice({ state: { trace, channel }, label, value, choose }: Props): JSX.Element {
  const listed = useMemo(() => {
    const actors = [...trace.actors.values()];
    const clients = actors.filter((actor) => actor.channel === undefined).slice(0, MAX_LISTED_CLIENTS);
    return [...actors.filter((actor) => actor.channel === channel), ...clients].map(
      ({ name }) => [name, name] as const,
    );
  }, [trace, channel]);
  const isListed = listed.some(([name]) => name === value);
  return (
    <Dropdown
      label={label}
      value={value}
      options={isListed ? listed : [[value, value || label], ...listed]}
      choose={choose}
    />
  );
}
