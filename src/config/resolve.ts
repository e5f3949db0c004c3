import { usesTokens } from '../../machines/host/adapter-context.ts';
import type { KeyPath, Refuse } from '../common/fields.ts';
import { grouped } from '../common/printable.ts';
import { sumOf } from '../common/sums.ts';
import type { ActorHost, RoleAddress } from '../model/actors/actors.ts';
import { largestOf } from '../model/admission/transfers.ts';
import { smallestOf, whichDisk, type Disk } from '../model/drives/disk.ts';
import { SECTOR_BYTES } from '../model/drives/drive.ts';
import type { Storage } from '../model/io/storage.ts';
import { inStripeOrder } from '../model/layout/striping.ts';
import type { Largest, ResolvedGroup, ServerDescription } from '../model/server/description.ts';
import type { Timetable } from '../model/workloads/timetable.ts';
import { checkAction, checkRequest, type Scope } from '../script/action-checks.ts';
import type { ChosenProtocol } from '../script/parts/own-protocol.ts';
import { ownPlacement } from '../script/parts/own-workloads.ts';
import { SYSTEMS, type SystemName } from '../systems/index.ts';
import { arrayWarnings, checkRequestSize, resolveArray } from './array.ts';
import { chosenProtocol } from './channels-schema.ts';
import { resolveChannels } from './disks.ts';
import { driveWarnings } from './drive-warnings.ts';
import { lastsAsItsTraces, lateActionWarnings, resolveLength, type ResolvedLength } from './length.ts';
import { resolveLoads, type ResolvedLoad } from './loads.ts';
import { parseScenario } from './parse.ts';
import { releaseOf, withPeriods } from './periods.ts';
import { refusePlacement, refuseUnderSystem } from './plain-only.ts';
import { MAX_MOVIES, MAX_STREAMS, type Settings, type StreamGroup } from './schema.ts';
import { refuser, scenarioError, type ScenarioSource } from './source.ts';
import { resolveSpace, type ResolvedSpace } from './space.ts';
import { moviesIn, resolveStreamGroup, traceWarnings } from './stream-groups.ts';
import { systemOf } from './system-choice.ts';

/** A scenario whose keys agree with one another and whose files have been read: all that a run is built from. */
export interface ResolvedScenario extends ServerDescription<StreamGroup>, ResolvedLength {
  readonly settings: Settings;
  readonly loads: readonly ResolvedLoad[];
  /** The system that the policy belongs to, unless it is a plain order for a queue. */
  readonly system: SystemName | undefined;
  /** If `channels.access` names one of the user's own. */
  readonly protocol: ChosenProtocol | undefined;
  readonly space: ResolvedSpace;
  /** What may make any result on this server mislead. */
  readonly warnings: readonly string[];
  /** Starts a volume manager that takes the place of the array and the cache. No key of a scenario gives one. */
  readonly volumeManager?: (host: ActorHost, address: RoleAddress<unknown>, storage: Storage) => void;
}

/** Each group's viewers: those there at the start, its reserve, and all that the timeline brings in. */
function viewersOf({ streams, timeline }: Settings): number[] {
  const viewers = streams.map((group) => group.count + group.reserve);
  for (const action of timeline) {
    if (action.do === 'join' && action.group < viewers.length) viewers[action.group]! += action.count;
  }
  return viewers;
}

function checkKeys(source: ScenarioSource, settings: Settings, viewers: readonly number[], needsLoad: boolean): void {
  const { duration, warmup, channels, streams, background, requests, timeline, script } = settings;
  const demand = (path: KeyPath, holds: boolean, problem: string): void => {
    if (!holds) throw scenarioError(source, path, problem);
  };
  const hasLoad =
    sumOf([streams, background, requests, timeline].map(({ length }) => length)) > 0 || script !== undefined;
  demand([], hasLoad || !needsLoad, 'there is no load. Add "streams", "background" or "requests"');
  demand(
    ['warmup'],
    warmup < duration || lastsAsItsTraces(source, settings),
    'must be shorter than the duration, which includes it',
  );
  const hasTokens = !usesTokens(channels.access) || channels.tokens > 0;
  demand(['channels', 'tokens'], hasTokens, `must be 1 or more for ${channels.access}`);
  const { arbitration, reselection, message } = channels.timing;
  demand(
    ['channels', 'slice'],
    channels.arbitration !== 'tdm' || channels.slice > arbitration + reselection + message,
    'must be longer than an arbitration, a reselection and a message together, or no data would move in a slot',
  );
  demand(['streams'], sumOf(viewers) <= MAX_STREAMS, `must have at most ${grouped(MAX_STREAMS)} streams in all`);
  const names = new Set<string>();
  for (const [index, { name }] of streams.entries()) {
    if (name === undefined) continue;
    demand(['streams', index, 'name'], !names.has(name), 'an earlier group has this name');
    names.add(name);
  }
  demand(
    ['streams'],
    sumOf(streams.map(moviesIn)) <= MAX_MOVIES,
    `must have at most ${grouped(MAX_MOVIES)} movies in all`,
  );
}

function checkBlocksFit({ layout, streams }: Settings, disks: readonly Disk[], refuse: Refuse): void {
  const smallest = smallestOf(disks);
  for (const [index, { blockSize, disk: diskIndex }] of streams.entries()) {
    const disk = diskIndex === undefined ? smallest : disks[diskIndex];
    if (disk === undefined)
      throw refuse(['streams', index, 'disk'], `must be one of the server's disks, 0 to ${disks.length - 1}`);
    const diskBytes = disk.drive.sectors * SECTOR_BYTES;
    if ((blockSize ?? layout.blockSize) <= diskBytes) continue;
    throw refuse(
      blockSize === undefined ? ['layout', 'blockSize'] : ['streams', index, 'blockSize'],
      `must fit on one disk${whichDisk(disk, disks)}, which holds ${grouped(diskBytes)} bytes`,
    );
  }
}

function checkTimeline(source: ScenarioSource, { requests, timeline }: Settings, scope: Scope): void {
  const names = new Set<string | undefined>();
  requests.forEach((request, index) => {
    checkRequest(request, scope, refuser(source, 'requests', index));
    if (request.name !== undefined && names.has(request.name))
      throw scenarioError(source, ['requests', index, 'name'], 'an earlier request has this name');
    names.add(request.name);
  });
  timeline.forEach((action, index) => checkAction(action, scope, refuser(source, 'timeline', index)));
}

const placedTransfers = ({ requests, timeline }: Settings): Largest[] =>
  [...requests, ...timeline].flatMap((entry) => {
    if ('write' in entry) return largestOf(entry.size, entry.write);
    return 'writes' in entry ? largestOf(entry.size, entry.writes) : [];
  });

export async function resolveScenario(source: ScenarioSource, { needsLoad = true } = {}): Promise<ResolvedScenario> {
  const written = parseScenario(source);
  const refuse = refuser(source);
  const channels = await resolveChannels(source, written);
  const disks = channels.flat();
  const settings = withPeriods(written, disks, refuse);
  const viewers = viewersOf(settings);
  checkKeys(source, settings, viewers, needsLoad);
  const system = systemOf(settings, refuse);
  if (system) refuseUnderSystem(settings, refuse);
  if (settings.array) refusePlacement(settings, refuse);
  const array = settings.array && resolveArray(settings.array, disks, refuser(source, 'array'));
  checkBlocksFit(settings, disks, refuse);
  checkTimeline(source, settings, { disks, channels, viewers, array, settings, system });

  const groups: ResolvedGroup<StreamGroup>[] = [];
  const traces = new Map<string, Timetable>();
  for (const index of settings.streams.keys()) groups.push(await resolveStreamGroup(source, settings, index, traces));
  const releases = groups.map((group, index) => releaseOf(group, settings, refuser(source, 'streams', index)));
  const loads = await resolveLoads(source, settings, disks, array?.volume);
  const otherTransfers = [...loads.map(({ largest }) => largest), ...placedTransfers(settings)];
  if (array) {
    const sizes = [
      ...groups.map(({ blockBytes }) => blockBytes),
      ...otherTransfers.flatMap(({ readBytes, writeBytes }) => [readBytes, writeBytes]),
    ];
    for (const bytes of sizes) checkRequestSize(array, bytes, refuser(source, 'array'));
  }
  const space = resolveSpace(settings, groups, viewers, disks, array);
  const { placement, stripeOrder } = settings.layout;
  const place = Object.hasOwn(settings.parts?.placements ?? {}, placement) && settings.parts!.placements![placement];
  const length = resolveLength(source, settings, loads);
  const resolved: ResolvedScenario = {
    name: source.name,
    refuse,
    ...length,
    disks,
    channels,
    stripe: array ? [array.volume] : inStripeOrder(disks, stripeOrder),
    array,
    space,
    groups,
    viewers,
    releases,
    loads,
    warnings: [
      ...driveWarnings(disks, settings),
      ...traceWarnings(traces),
      ...(array ? arrayWarnings(array, { disks, channels }, settings) : []),
      ...lateActionWarnings(length),
      ...new Set(loads.flatMap(({ replay }) => replay?.warnings ?? [])),
    ],
    protocol: chosenProtocol(settings.parts, settings.channels),
    otherTransfers,
    hasScript: settings.script !== undefined,
    ownPlacement: place
      ? (blockBytes) => ownPlacement(placement, place, { disks, channels, blockBytes }, refuse)
      : undefined,
    system,
  };
  const endNs = (system && SYSTEMS[system].endNs?.(resolved)) ?? Infinity;
  const duration = Math.min(resolved.settings.duration, Math.max(settings.warmup + 1, endNs));
  return { ...resolved, settings: { ...resolved.settings, duration } };
}
