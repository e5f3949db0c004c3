import type { KeyPath, Refuse } from '../common/fields.ts';
import { grouped } from '../common/printable.ts';
import { sumOf } from '../common/sums.ts';
import { SECTOR_BYTES } from '../model/drives/drive.ts';
import type { Release } from '../model/workloads/release.ts';
import type { Timetable } from '../model/workloads/timetable.ts';
import { checkAction, checkRequest, type Scope } from '../script/action-checks.ts';
import type { SystemName } from '../systems/all-keys.ts';
import { resolveDrive } from './disks.ts';
import { resolveLoads, type ResolvedLoad } from './loads.ts';
import { parseScenario } from './parse.ts';
import { releaseOf, withPeriods } from './periods.ts';
import { plainPolicy } from './plain-policy.ts';
import { endingAtRunBlocks, lastsAsItsTraces, resolveLength, type ResolvedLength } from './run-length.ts';
import { MAX_MOVIES, MAX_STREAMS, type Settings } from './schema.ts';
import { refuser, type ScenarioSource } from './source.ts';
import { moviesIn, resolveStreamGroup, type ResolvedGroup } from './stream-groups.ts';
import { systemOf } from './system-choice.ts';

/** A scenario whose keys agree with one another and whose files have been read: all that a server is built from. */
export interface ResolvedScenario extends Scope, ResolvedLength {
  readonly name: string;
  readonly refuse: Refuse;
  readonly segments: number;
  readonly maxOutstanding: number;
  readonly groups: readonly ResolvedGroup[];
  /** By group; undefined where each stream has a random phase. */
  readonly releases: readonly (Release | undefined)[];
  readonly loads: readonly ResolvedLoad[];
  /** The system that the policy belongs to, unless it is a plain order for a queue. */
  readonly system: SystemName | undefined;
}

/** Each group's viewers: those there at the start, its reserve, and all that the timeline brings in. */
function viewersOf({ streams, timeline }: Settings): number[] {
  const viewers = streams.map((group) => group.count + group.reserve);
  for (const action of timeline) {
    if (action.do === 'join' && action.group < viewers.length) viewers[action.group]! += action.count;
  }
  return viewers;
}

export async function resolveScenario(source: ScenarioSource): Promise<ResolvedScenario> {
  const written = parseScenario(source);
  const refuse = refuser(source);
  const drive = await resolveDrive(source, written);
  const settings = withPeriods(written, drive, refuse);
  const { duration, warmup, channels, disks, layout, streams, background, requests, timeline, script } = settings;
  const demand = (path: KeyPath, holds: boolean, problem: string): void => {
    if (!holds) throw refuse(path, problem);
  };

  const hasLoad =
    sumOf([streams, background, requests, timeline].map(({ length }) => length)) > 0 || script !== undefined;
  demand([], hasLoad, 'there is no load. Add "streams", "background" or "requests"');
  demand(
    ['warmup'],
    warmup < duration || lastsAsItsTraces(source, settings),
    'must be shorter than the duration, which includes it',
  );
  const hasTokens = channels.access === 'direct' || channels.tokens > 0;
  demand(['channels', 'tokens'], hasTokens, `must be 1 or more for ${channels.access}`);
  const { arbitration, reselection, message } = channels.timing;
  demand(
    ['channels', 'slice'],
    channels.arbitration !== 'tdm' || channels.slice > arbitration + reselection + message,
    'must be longer than an arbitration, a reselection and a message together, or no data would move in a slot',
  );
  const system = systemOf(settings, refuse);
  const viewers = viewersOf(settings);
  demand(['streams'], sumOf(viewers) <= MAX_STREAMS, `must have at most ${grouped(MAX_STREAMS)} streams in all`);
  demand(
    ['streams'],
    sumOf(streams.map(moviesIn)) <= MAX_MOVIES,
    `must have at most ${grouped(MAX_MOVIES)} movies in all`,
  );

  const segments = disks.segments ?? drive.segments;
  const maxOutstanding =
    channels.maxOutstanding ??
    Math.min(plainPolicy(settings)?.maxOutstanding ?? 2, segments, drive.queueLength ?? Infinity);
  demand(
    ['channels', 'maxOutstanding'],
    maxOutstanding <= segments,
    `${maxOutstanding} is more than the drive's ${segments} buffer segments, so data would be overwritten before it ` +
      'is sent. Lower it, or raise disks.segments',
  );
  demand(
    ['disks', 'arm'],
    disks.arm < drive.cylinders,
    `must be one of the drive's cylinders, 0 to ${drive.cylinders - 1}`,
  );
  const diskBytes = drive.sectors * SECTOR_BYTES;
  const tooLarge = `must fit on one disk, which holds ${grouped(diskBytes)} bytes`;
  const diskCount = channels.count * disks.perChannel;
  streams.forEach(({ blockSize, disk = 0 }, index) => {
    const key = blockSize === undefined ? ['layout', 'blockSize'] : ['streams', index, 'blockSize'];
    demand(key, (blockSize ?? layout.blockSize) <= diskBytes, tooLarge);
    demand(['streams', index, 'disk'], disk < diskCount, `must be one of the server's disks, 0 to ${diskCount - 1}`);
  });

  const scope = { drive, channels: channels.count, disksPerChannel: disks.perChannel, viewers };
  const names = new Set<string | undefined>();
  requests.forEach((request, index) => {
    checkRequest(request, scope, refuser(source, 'requests', index));
    demand(
      ['requests', index, 'name'],
      request.name === undefined || !names.has(request.name),
      'an earlier request has this name',
    );
    names.add(request.name);
  });
  timeline.forEach((action, index) => checkAction(action, scope, refuser(source, 'timeline', index)));

  const groups: ResolvedGroup[] = [];
  const traces = new Map<string, Timetable>();
  for (const index of streams.keys()) groups.push(await resolveStreamGroup(source, settings, index, traces));
  const releases = groups.map((group, index) => releaseOf(group, settings, refuser(source, 'streams', index)));
  const loads = await resolveLoads(source, settings, scope);
  return endingAtRunBlocks({
    ...scope,
    name: source.name,
    refuse,
    ...resolveLength(source, settings, loads),
    segments,
    maxOutstanding,
    groups,
    releases,
    loads,
    system,
  });
}
