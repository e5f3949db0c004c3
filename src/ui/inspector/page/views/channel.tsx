import type { ComponentChildren, JSX } from 'preact';
import { grouped, spaced } from '../../../../common/printable.ts';
import { counted } from '../../../../common/table.ts';
import type { Stage } from '../../../../model/actors/stages.ts';
import type { Facts } from '../../../../model/actors/view.ts';
import type { ChannelActors, DiskActors, RequestSpan } from '../../../../trace/model.ts';
import { byPriority, commandName, HOST } from '../../../../trace/vocabulary.ts';
import { capital, deviceName } from '../narration.ts';
import { classes, RequestChip, tone, useSize, type ViewProps } from '../parts.tsx';
import { channelIn } from '../state.ts';
import { Platter } from './platter.tsx';

const MAX_QUEUED_CHIPS = 4;
const MAX_DRIVE_CHIPS = 8;
const MAX_SEGMENTS_DRAWN = 8;
const MAX_TOKENS_DRAWN = 8;

/** The room that the board needs. With less it shrinks, and past that it scrolls. */
const LEAST = { columnWidth: 118, margins: 32, height: 400, zoom: 0.75 };

const PF_UNDONE: readonly Stage[] = [
  'commandWait',
  'command',
  'diskQueue',
  'recalibration',
  'seek',
  'rotation',
  'media',
  'statusWait',
  'status',
];
const IN_SEGMENT: readonly Stage[] = [
  'seek',
  'rotation',
  'media',
  'statusWait',
  'status',
  'tokenWait',
  'protocolReadWait',
  'readWait',
  'read',
  'gap',
  'dataWait',
  'data',
  'completion',
];
const WRITE_IN_SEGMENT: readonly Stage[] = ['diskQueue', 'recalibration', 'seek', 'rotation', 'media'];

/** The stages in which a user's protocol holds a read. */
const HELD_TAGS: Partial<Record<Stage, string>> = { protocolWait: 'not sent', protocolReadWait: 'fetched' };

/** The phases of a connection, by who began it. */
const HOST_PHASES = ['arbitration', 'selection', 'command', 'dataOut', 'message'];
const DISK_PHASES = ['arbitration', 'reselection', 'dataIn', 'status', 'message'];

function ruleOf(arbitration: string | undefined): string {
  if (arbitration === undefined) return 'The leftmost wins an arbitration.';
  return arbitration === 'tdm' ? 'Each has its own slots on the bus.' : 'They take turns on the bus.';
}

interface Column {
  readonly disk: DiskActors;
  readonly requests: readonly { readonly operation: RequestSpan; readonly stage: Stage }[];
}

function bidOf(id: number, { owner, disk, waiting, losers }: Facts): readonly [kind: string, text: string] {
  if (owner === id) return ['holds', 'holds the bus'];
  if (losers?.includes(id)) return ['lost', `lost to ${owner === HOST ? 'the host' : `id ${owner}`}`];
  if (waiting?.includes(id)) return ['wants', 'wants the bus'];
  return disk === id ? ['selected', 'selected'] : ['off', ''];
}

function Bid({ id, bus }: { id: number; bus: Facts }): JSX.Element {
  const [kind, text] = bidOf(id, bus);
  return <div class={`bid ${kind}`}>{text && <span>{text}</span>}</div>;
}

function Bus({ bus }: { bus: Facts }): JSX.Element {
  const { phase = 'free', owner = null, disk = null, command, request, faults = [], waiting = [] } = bus;
  let text = phase === 'free' ? 'The bus is free' : phase === 'reset' ? 'The bus is being reset' : 'Arbitration';
  if (phase === 'free' && waiting.length > 0) text = 'The bus is idle, in another disk’s slot';
  if (owner !== null) text = `${capital(deviceName(owner))} has won`;
  if (disk !== null)
    text = `${owner === HOST ? `Host → disk ${disk}` : `Disk ${disk} → host`} · ${commandName(command)} #${request}`;
  return (
    <div class={classes('bus', tone(phase))} aria-label="Bus">
      <b>{[text, ...faults].join(' · ')}</b>
      <ol>
        {(owner === HOST ? HOST_PHASES : DISK_PHASES).map((each) => (
          <li key={each} class={classes(each === phase && 'current')}>
            {spaced(each)}
          </li>
        ))}
      </ol>
    </div>
  );
}

/** The tokens slide along one row: over the disk that holds them, or at the left when idle. */
function Tokens({
  state,
  channel,
  columns,
}: Pick<ViewProps, 'state'> & { channel: ChannelActors; columns: readonly Column[] }): JSX.Element {
  const neighbours = new Map<number, number>();
  const idleSpacing = 27 / Math.max(1, Math.min(MAX_TOKENS_DRAWN, channel.tokens.length) - 1);
  return (
    <div class="tokens">
      {channel.tokens.slice(0, MAX_TOKENS_DRAWN).map((token) => {
        const { phase, disk } = state.trace.snapshot(token, state.position).facts;
        const column = columns.findIndex((each) => each.disk.id === disk);
        const rank = neighbours.get(column) ?? 0;
        neighbours.set(column, rank + 1);
        const left =
          column < 0
            ? `${-30 - idleSpacing * rank}px`
            : `calc(${(100 * (column + 0.5)) / columns.length}% + ${10 + 27 * rank}px)`;
        const title = `Token ${token.id}: ${column < 0 ? 'idle' : phase === 'held' ? `held by disk ${disk}` : `passing on from disk ${disk}`}`;
        return (
          <i key={token.name} class={classes('token', phase !== 'held' && 'loose')} style={{ left }} title={title}>
            T{token.id}
          </i>
        );
      })}
    </div>
  );
}

export function ChannelView({ session, state }: ViewProps): JSX.Element {
  const { trace, position } = state;
  const [ref, size] = useSize();
  const channel = channelIn(state);
  if (channel === undefined)
    return (
      <div class="view hint" ref={ref}>
        This trace has no channel.
      </div>
    );
  const { server, counterexample } = trace.header;
  const hasTokens = channel.tokens.length > 0;
  const bus = channel.bus ? trace.snapshot(channel.bus, position).facts : {};
  const { rights = [], prefetching = [] } = channel.adapter ? trace.snapshot(channel.adapter, position).facts : {};
  const columns = channel.disks
    .toSorted((a, b) => byPriority(a.id, b.id))
    .map((disk): Column => ({
      disk,
      requests: disk.operations
        .touching(position, position)
        .map((operation) => ({ operation, stage: trace.stageOf(operation, position)! })),
    }));

  const chip = (operation: RequestSpan, tag?: string): JSX.Element => (
    <RequestChip key={operation.id} session={session} state={state} operation={operation} tag={tag} />
  );
  const row = (
    name: string,
    label: ComponentChildren,
    cell: (column: Column) => ComponentChildren,
    extra?: JSX.Element,
  ): JSX.Element => (
    <div class={`row ${name}`}>
      <div class="label">{label}</div>
      <div class="cells">
        {columns.map((column) => (
          <div key={column.disk.id} class="cell" data-disk={column.disk.id}>
            {cell(column)}
          </div>
        ))}
        {extra}
      </div>
    </div>
  );
  const label = (name: string, meaning: string): JSX.Element => (
    <>
      <b>{name}</b>
      <small>{meaning}</small>
    </>
  );

  /** As many as there is room for, and the chosen request among them. */
  const someChips = (
    operations: readonly RequestSpan[],
    most: number,
    tagOf?: (operation: RequestSpan) => string | undefined,
  ): ComponentChildren => {
    const room = columns.length > 4 ? most / 2 : most;
    const chosen = operations.slice(room).find(({ id }) => id === state.request);
    const shown = chosen ? [...operations.slice(0, room - 1), chosen] : operations.slice(0, room);
    return [
      shown.map((operation) => chip(operation, tagOf?.(operation))),
      operations.length > room && <small key="more">+{grouped(operations.length - room)}</small>,
    ];
  };
  const inStage = ({ requests }: Column, isWanted: (stage: Stage) => boolean): RequestSpan[] =>
    requests.filter(({ stage }) => isWanted(stage)).map(({ operation }) => operation);

  const ioQueue = (column: Column): ComponentChildren =>
    someChips(
      inStage(column, (stage) => stage === 'ioQueue'),
      MAX_QUEUED_CHIPS,
    );
  const driveQueue = (column: Column): ComponentChildren => {
    const { controller, mechanism, drive } = column.disk;
    if (drive.queueDepth === undefined) return <small>in order of arrival</small>;
    if (drive.armless) return <small>{trace.snapshot(mechanism, position).facts.level ?? 0} in progress at once</small>;
    const { committed = [], cached = 0 } = controller ? trace.snapshot(controller, position).facts : {};
    const turnOf = ({ id }: RequestSpan): number => (committed.includes(id) ? committed.indexOf(id) : committed.length);
    const waiting = inStage(column, (stage) => stage === 'diskQueue').sort(
      (a, b) => turnOf(a) - turnOf(b) || a.id - b.id,
    );
    return [
      someChips(waiting, MAX_DRIVE_CHIPS, ({ id }) => (committed.includes(id) ? 'committed' : undefined)),
      cached > 0 && (
        <small key="cached" class="cached">
          {counted(cached, 'cached write')}
        </small>
      ),
    ];
  };
  const prefetchQueue = ({ requests }: Column): ComponentChildren =>
    requests
      .filter(({ operation, stage }) => !operation.write && (stage === 'tokenWait' || PF_UNDONE.includes(stage)))
      .map(({ operation, stage }) => chip(operation, stage === 'tokenWait' ? 'PF_DONE' : 'PF_UNDONE'));
  const outstanding = (column: Column): ComponentChildren =>
    someChips(
      inStage(column, (stage) => stage !== 'ioQueue' && !HELD_TAGS[stage]),
      MAX_DRIVE_CHIPS,
      ({ id, write }) => (write ? 'WRITE' : prefetching.includes(id) ? 'PRE-FETCH' : 'READ'),
    );
  const heldByProtocol = ({ requests }: Column): ComponentChildren =>
    requests.filter(({ stage }) => HELD_TAGS[stage]).map(({ operation, stage }) => chip(operation, HELD_TAGS[stage]));
  const right = ({ disk: { id } }: Column): JSX.Element => (
    <span class={classes('right', !rights.includes(id) && 'used')}>{rights.includes(id) ? '✓ right' : '✕ used'}</span>
  );
  const drive = ({ disk, requests }: Column): JSX.Element => {
    const inUse = disk.controller ? (trace.snapshot(disk.controller, position).facts.level ?? 0) : 0;
    // A read whose status is with the host has already given its segment back, and is the oldest.
    const held = requests.filter(({ operation, stage }) =>
      (operation.write ? WRITE_IN_SEGMENT : IN_SEGMENT).includes(stage),
    );
    const kept = held
      .toSorted((a, b) => Number(a.stage === 'completion') - Number(b.stage === 'completion'))
      .slice(0, inUse);
    const shown = held.filter((each) => kept.includes(each));
    // Of a large buffer, only as many segments as there can be commands are worth their room.
    const { name, segments, maxOutstanding } = disk.drive;
    const usable = segments !== null && segments <= MAX_SEGMENTS_DRAWN ? segments : maxOutstanding;
    const slots = Math.min(MAX_SEGMENTS_DRAWN, Math.max(inUse, usable));
    return (
      <>
        <Bid id={disk.id} bus={bus} />
        <div class={classes('drive', bidOf(disk.id, bus)[0], disk.id === counterexample?.disk && 'starves')}>
          <button
            class="name"
            title="Show this disk's arm"
            onClick={() => session.jump({ disk: disk.id, view: 'disk' })}
          >
            Disk {disk.id}
            {disk.id === counterexample?.disk && <small> starves</small>}
            {inUse > (segments ?? Infinity) && <small class="missed"> overflows</small>}
          </button>
          {trace.hasMixedDrives && (
            <small class="model" title={name}>
              {name}
            </small>
          )}
          <div class="segments" title={`Buffer segments: ${inUse} of ${segments ?? 'any number'} in use`}>
            {Array.from({ length: slots }, (_, slot) =>
              shown[slot] ? chip(shown[slot].operation) : <i key={`free ${slot}`} />,
            )}
          </div>
          <Platter state={state} disk={disk} />
        </div>
      </>
    );
  };

  const labelWidth = hasTokens ? 176 : 124;
  const minWidth = labelWidth + LEAST.margins + LEAST.columnWidth * columns.length;
  const zoom = Math.max(LEAST.zoom, Math.min(1, (size.width - 1) / minWidth, size.height / LEAST.height));
  return (
    <div class="view channel" ref={ref}>
      <div
        class="board"
        style={{ '--columns': columns.length, '--label': `${labelWidth}px`, minWidth: `${minWidth}px`, zoom }}
      >
        <section class="host">
          {row('heads', <b>Host · id {HOST}</b>, ({ disk }) => `for disk ${disk.id}`)}
          {row('io-queue', label('IO_Q', 'not yet sent'), ioQueue)}
          {hasTokens && row('pf-queue', label('PF_Q', 'fetching, or fetched'), prefetchQueue)}
          {hasTokens &&
            row(
              'rights',
              label('Right, token', 'READ needs both'),
              right,
              <Tokens state={state} channel={channel} columns={columns} />,
            )}
          {channel.protocol &&
            row('io-queue held', label('Held', `by the protocol "${trace.protocol}"`), heldByProtocol)}
          {!hasTokens &&
            row(
              'pf-queue',
              label(
                'Outstanding',
                `at most ${Math.max(...channel.disks.map(({ drive }) => drive.maxOutstanding))} a disk${channel.protocol ? ', with those held' : ''}`,
              ),
              outstanding,
            )}
        </section>
        <div class="host-link">
          <Bid id={HOST} bus={bus} />
        </div>
        <Bus bus={bus} />
        {row('drives', label('Disks', `with their buffer segments. ${ruleOf(server.arbitration)}`), drive)}
        {channel.disks.some((disk) => disk.drive.queueDepth !== undefined) &&
          row('drive-queue', label("Drive's queue", 'it takes the nearest next'), driveQueue)}
      </div>
    </div>
  );
}
