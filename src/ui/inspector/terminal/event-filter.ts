import { InputError } from '../../../common/errors.ts';
import { suggest } from '../../../common/fields.ts';
import { quoted } from '../../../common/printable.ts';
import { actorTest } from '../../../script/names.ts';
import type { ActorRecord, ChartRecord, EventRecord } from '../../../trace/format.ts';
import { showsPlanning } from '../../../trace/schedule-text.ts';

/** An event must match one entry of each list that is given. */
export interface Filters {
  /** Names, roles, or names with `*`. They match the sender and the receiver. */
  readonly actor?: readonly string[];
  readonly type?: readonly string[];
  readonly request?: readonly number[];
  /** Only events that change a slack or a plan, or have a note. */
  readonly plans?: boolean;
}

const plain = (type: string): string => type.toLowerCase().replace(/[-_]/g, '');

function actorsMatching(pattern: string, actors: readonly ActorRecord[]): string[] {
  const isMatch = actorTest(pattern);
  const matches = actors.filter(({ name }) => isMatch(name));
  if (matches.length > 0) return matches.map(({ name }) => name);
  const firstOfRole = new Map(actors.toReversed().map(({ role, name }) => [role, name]));
  throw new InputError(
    `--actor: no actor matches ${quoted(pattern)}. Write a role such as bus, a pattern such as "controller:0.*", ` +
      `or a name such as ${[...firstOfRole.values()].reverse().slice(0, 8).join(', ')}.`,
  );
}

function typesMatching(type: string, charts: readonly ChartRecord[]): string[] {
  const known = charts.flatMap(({ transitions }) =>
    transitions.filter(({ trigger }) => trigger !== 'always').map(({ on }) => on),
  );
  const matches = known.filter((name) => plain(name) === plain(type));
  if (matches.length > 0) return matches;
  throw new InputError(
    `--type: no chart has an event or a delay ${quoted(type)}. ${suggest(type, [...new Set(known)])}`,
  );
}

/** A name that cannot match anything in this trace is an error, and not an empty listing. */
export function eventFilter(
  filters: Filters,
  actors: readonly ActorRecord[],
  charts: readonly ChartRecord[],
): (event: EventRecord) => boolean {
  const names = filters.actor && new Set(filters.actor.flatMap((pattern) => actorsMatching(pattern, actors)));
  const types = filters.type && new Set(filters.type.flatMap((type) => typesMatching(type, charts)));
  const requests = filters.request && new Set<number | undefined>(filters.request);
  return ({ from, to, type, request, stages = [], facts, notes }) =>
    (!filters.plans || notes !== undefined || showsPlanning(facts)) &&
    (!names || names.has(from) || names.has(to)) &&
    (!types || types.has(type)) &&
    (!requests || requests.has(request) || stages.some(([id]) => requests.has(id)));
}
