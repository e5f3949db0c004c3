import { InputError } from '../../../common/errors.ts';
import { suggest } from '../../../common/fields.ts';
import { printable, quoted } from '../../../common/printable.ts';
import { actorTest } from '../../../script/names.ts';
import type { ActorRecord, ChartRecord, EventRecord, TraceRecord } from '../../../trace/format.ts';
import { entryOf } from '../../../trace/lookup.ts';
import { showsPlanning } from '../../../trace/schedule-text.ts';
import { isOpaque, typeText } from '../../../trace/vocabulary.ts';

/** An event must match one entry of each list that is given. */
export interface Filters {
  /** Names, roles, or names with `*`. They match the sender and the receiver. */
  readonly actor?: readonly string[];
  readonly type?: readonly string[];
  readonly request?: readonly number[];
  /** Only events that change a slack or a plan, or have a note. */
  readonly plans?: boolean;
}

const plain = (type: string): string => typeText(type).toLowerCase().replace(/[-_]/g, '');

/** Follows a trace's records, because children and their charts may come at any point in it. */
export class EventFilter {
  private readonly filters: Filters;
  private readonly actors: ActorRecord[] = [];
  private readonly charts: ChartRecord[] = [];
  private readonly actorTests: ((actor: ActorRecord) => boolean)[] | undefined;
  private readonly chosenActors = new Set<string>();
  /** The types of the events so far, each with whether it was asked for. */
  private readonly types = new Map<string, boolean>();

  constructor(filters: Filters) {
    this.filters = filters;
    this.actorTests = filters.actor?.map((pattern) => {
      const isMatch = actorTest(pattern);
      return ({ name, role }) => role === pattern || isMatch(name);
    });
  }

  /** A name that matches nothing is an error, and not an empty listing. Where children may yet come, only the end can tell. */
  add(record: TraceRecord): void {
    if (record.kind === 'chart') this.charts.push(record);
    if (record.kind === 'actor') this.actors.push(record);
    if (record.kind === 'actor' && this.actorTests?.some((test) => test(record))) this.chosenActors.add(record.name);
    if (record.kind === 'end') this.requireMatches();
    if (record.kind !== 'event') return;
    if (this.types.size === 0 && !this.mayHaveChildren) this.requireMatches();
    entryOf(this.types, record.type, () => this.filters.type?.map(plain).includes(plain(record.type)) ?? true);
  }

  /** For an event that has been added. */
  passes({ from, to, type, request, stages = [], facts, notes }: EventRecord): boolean {
    const { plans, actor, request: requests } = this.filters;
    return (
      (!plans || notes !== undefined || showsPlanning(facts)) &&
      (!actor || this.chosenActors.has(from) || this.chosenActors.has(to)) &&
      this.types.get(type)! &&
      (!requests || requests.some((id) => id === request || stages.some(([moved]) => moved === id)))
    );
  }

  private get mayHaveChildren(): boolean {
    const { actors, charts, filters } = this;
    const hasSpareChart = new Set(actors.map(({ chart }) => chart)).size < charts.length;
    return hasSpareChart || actors.some(isOpaque) || filters.actor?.some((pattern) => pattern.includes('/')) === true;
  }

  private requireMatches(): void {
    const { actors, charts, filters } = this;
    const pattern = filters.actor?.find((_, index) => !actors.some(this.actorTests![index]!));
    if (pattern !== undefined) {
      const firstOfRole = new Map(actors.toReversed().map(({ role, name }) => [role, name]));
      throw new InputError(
        `--actor: no actor matches ${quoted(pattern)}. Write a role such as bus, a pattern such as "controller:0.*", ` +
          `or a name such as ${printable([...firstOfRole.values()].reverse().slice(0, 8).join(', '))}.`,
      );
    }
    const triggers = charts.flatMap(({ transitions }) => transitions.filter(({ trigger }) => trigger !== 'always'));
    const known = [...new Set([...triggers.map(({ on }) => on), ...this.types.keys()])];
    const type = filters.type?.find((wanted) => !known.map(plain).includes(plain(wanted)));
    if (type !== undefined)
      throw new InputError(
        `--type: no chart has an event or a delay ${quoted(type)}. ${printable(suggest(type, known.map(typeText)))}`,
      );
  }
}
