import type { JSX } from 'preact';
import { grouped, spaced } from '../../../../common/printable.ts';
import { exactSize, storageText } from '../../../../common/quantities.ts';
import { counted } from '../../../../common/table.ts';
import type { Facts } from '../../../../model/actors/view.ts';
import { Geometry, ROW_BYTES, ROW_SECTORS } from '../../../../model/array/geometry.ts';
import type { DiskActors, RequestSpan, Trace } from '../../../../trace/model.ts';
import { classes, RequestChip, type ViewProps } from '../parts.tsx';
import { requestIn, type State } from '../state.ts';

const MAX_MEMBERS = 24;
const MAX_CHIPS = 8;
const MAX_UPDATES = 12;

const RESYNC_PHASES: Readonly<Record<string, string>> = {
  atFullDepth: 'goes at its full depth',
  awaitingOwnSteps: 'takes one step at a time, because the array has other work',
  sleeping: 'sleeps, because it is above its greatest speed',
  yielding: 'yields to a deadline',
  draining: 'waits for its last steps',
};

const factsOf = ({ trace, position }: State, name: string): Facts =>
  trace.snapshot(trace.actors.get(name)!, position).facts;

/** By their index in the server. */
const disksOf = (trace: Trace): DiskActors[] => [...trace.channels.values()].flatMap(({ disks }) => disks);

const rowText = (row: number): string => storageText(row * ROW_BYTES);

/** What a slot holds in one row of chunks. */
function chunkText(geometry: Geometry, slot: number, stripe: number): string {
  const { level, parities, dataChunks, chunkSectors, width } = geometry;
  if (level === 'raid1') return 'a copy';
  if (level === 'raid10')
    return `chunk ${grouped(geometry.sectorAt({ slot, sector: stripe * chunkSectors }) / chunkSectors)}`;
  const position = (slot - geometry.slotOf(stripe, 0) + width) % width;
  return position < parities
    ? `parity ${'PQ'[position]}`
    : `chunk ${grouped(stripe * dataChunks + position - parities)}`;
}

const tagOf = ({ write, purpose }: RequestSpan): string =>
  `${write ? 'write' : 'read'}${purpose ? `, ${purpose}` : ''}`;

function Chips({ operations, ...props }: ViewProps & { operations: readonly RequestSpan[] }): JSX.Element {
  return (
    <td class="operations">
      {operations.slice(0, MAX_CHIPS).map((operation) => (
        <RequestChip key={operation.id} {...props} operation={operation} tag={tagOf(operation)} />
      ))}
      {operations.length > MAX_CHIPS && <span class="hint">and {operations.length - MAX_CHIPS} more</span>}
    </td>
  );
}

/** The chosen operation, with the others of its request or its step that lie in the same stripe. */
function chosenStripe(
  state: State,
  { chunkSectors }: Geometry,
): { stripe: number; operations: RequestSpan[] } | undefined {
  const chosen = requestIn(state);
  if (chosen === undefined) return undefined;
  const stripeOf = ({ sector }: RequestSpan): number => Math.floor(sector / chunkSectors);
  const related =
    state.trace.logical.get(chosen.parent ?? -1)?.operations ??
    [...state.trace.operations.values()].filter(
      ({ purpose, sector }) => purpose === chosen.purpose && sector === chosen.sector,
    );
  return { stripe: stripeOf(chosen), operations: related.filter((each) => stripeOf(each) === stripeOf(chosen)) };
}

function Members({ geometry, ...props }: ViewProps & { geometry: Geometry }): JSX.Element {
  const { trace, position } = props.state;
  const { members = [], fronts = [] } = factsOf(props.state, 'array');
  const disks = disksOf(trace);
  const chosen = chosenStripe(props.state, geometry);
  const row = (index: number | null, slot: number): JSX.Element => {
    const disk = disks[index ?? -1];
    const share = (fronts[slot] ?? 0) / geometry.rows;
    const health = disk === undefined ? 'missing' : share < 1 ? `rebuilt to ${rowText(fronts[slot]!)}` : 'whole';
    const open = (disk?.operations.touching(position, position) ?? []).filter(
      (operation) => (trace.stageOf(operation, position) ?? 'done') !== 'done',
    );
    return (
      <tr key={slot} class={classes('member', disk === undefined && 'missing')}>
        <th>{disk ? `Disk ${index}` : 'No disk'}</th>
        <td class="health">
          <meter value={share} />
          {health}
        </td>
        <Chips {...props} operations={open} />
        {chosen && <td class="chunk">{chunkText(geometry, slot, chosen.stripe)}</td>}
        {chosen && (
          <Chips {...props} operations={chosen.operations.filter((each) => disk && trace.diskOf(each) === disk)} />
        )}
      </tr>
    );
  };
  return (
    <>
      <table>
        <thead>
          <tr>
            <th>Member</th>
            <th>Its data</th>
            <th>At the disk now</th>
            {chosen && <th>Stripe {grouped(chosen.stripe)}</th>}
            {chosen && <th>Operations of the chosen request there</th>}
          </tr>
        </thead>
        <tbody>{members.slice(0, MAX_MEMBERS).map(row)}</tbody>
      </table>
      {members.length > MAX_MEMBERS && (
        <p class="hint">The other {members.length - MAX_MEMBERS} members are not shown.</p>
      )}
      {!chosen && <p class="hint">Choose an operation to see the stripe of its request.</p>}
    </>
  );
}

function Updates({ state }: ViewProps): JSX.Element {
  const { level = 0, capacity, queued = 0 } = factsOf(state, 'stripeCache');
  const atWork = [...state.trace.actors.values()]
    .filter(({ role }) => role === 'stripe')
    .map(({ name }) => ({ name, ...factsOf(state, name) }))
    .filter(({ command }) => command);
  return (
    <>
      <h3>Stripe cache</h3>
      <p class="stripe-cache">
        It has locked {counted(level, 'row')}
        {capacity !== undefined && ` of ${grouped(capacity)}`}, and {counted(queued, 'update')}{' '}
        {queued === 1 ? 'waits' : 'wait'}.
      </p>
      <ul>
        {atWork.slice(0, MAX_UPDATES).map(({ name, command, rows: [from = 0, to = 0] = [], phase }) => (
          <li key={name}>
            <b>{name}</b> is {spaced(phase ?? '')} for a {command} of rows {grouped(from)} to {grouped(to - 1)}.
          </li>
        ))}
        {atWork.length > MAX_UPDATES && <li>{atWork.length - MAX_UPDATES} more are at work.</li>}
      </ul>
    </>
  );
}

/** The members of an array, the front of its rebuild or scrub, and the stripe of the chosen request. */
export function ArrayView(props: ViewProps): JSX.Element {
  const { level, chunkBytes, rows } = props.state.trace.header.server.array!;
  const { phase, members = [], spares = [] } = factsOf(props.state, 'array');
  const sync = factsOf(props.state, 'resync');
  const geometry = new Geometry(level, members.length, chunkBytes, rows * ROW_SECTORS);
  return (
    <div class="view array">
      <h3>
        {level} of {members.length}
        {level !== 'raid1' && `, with chunks of ${exactSize(chunkBytes)}`}: <span class="phase">{phase}</span>
        {spares.length > 0 && `; ${counted(spares.length, 'spare')}`}
      </h3>
      {sync.command && (
        <p class="front">
          The front of the {sync.command} is at {rowText(sync.rows?.[0] ?? 0)} of {rowText(rows)}. It{' '}
          {RESYNC_PHASES[sync.phase ?? ''] ?? 'goes on'}.
        </p>
      )}
      <Members {...props} geometry={geometry} />
      {level !== 'raid0' && <Updates {...props} />}
    </div>
  );
}
