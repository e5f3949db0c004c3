import type { AnyStateMachine } from 'xstate';
import { InputError } from '../common/errors.ts';
import { printable, quoted } from '../common/printable.ts';
import { withDescendants } from '../kernel/support.ts';
import { describeChart, type ChartDescription } from './chart-description.ts';
import { chartProblem } from './consistency.ts';
import { MAX_CHARTS, MAX_RECORD_LENGTH, recordSchemas, type ChartRecord, type Sink } from './format.ts';

/** Why a reader would refuse a chart, if it would. */
function problemOf(record: ChartRecord): string | undefined {
  const [issue] = recordSchemas.chart.safeParse(record).error?.issues ?? [];
  if (issue)
    return `${issue.path.join('.')}: ${issue.message}. Split it into a parent and children, or shorten its names`;
  if (JSON.stringify(record).length > MAX_RECORD_LENGTH)
    return 'its description is over 4 MiB. Split it into a parent and children';
  return chartProblem(record) && 'the key of a state is empty or has a dot in it. Rename that state';
}

/** Describes each chart of a recording once, under a name that no other has. */
export class ChartRecords {
  private readonly sink: Sink;
  private readonly descriptions = new WeakMap<AnyStateMachine, ChartDescription>();
  /** By the text of the description, so that machines which are drawn alike share one record. */
  private readonly records = new Map<string, ChartRecord>();

  constructor(sink: Sink) {
    this.sink = sink;
  }

  /**
   * The children that a machine is seen to start are described with it. Their charts' names then depend neither on the window
   * nor on the engine, which may create the children of one step in another order.
   */
  describe(machine: AnyStateMachine, unused?: readonly string[]): ChartDescription {
    for (const each of this.descriptions.has(machine) ? [] : withDescendants(machine)) {
      if (this.descriptions.has(each)) continue;
      const description = describeChart(each, each === machine ? unused : []);
      this.descriptions.set(each, { ...description, record: this.recordOf(description.record) });
    }
    return this.descriptions.get(machine)!;
  }

  private recordOf(described: ChartRecord): ChartRecord {
    const text = JSON.stringify(described);
    const known = this.records.get(text);
    if (known) return known;
    const taken = new Set([...this.records.values()].map(({ name }) => name));
    const record = { ...described };
    for (let number = 2; taken.has(record.name); number++) record.name = `${described.name} (${number})`;
    const problem =
      this.records.size < MAX_CHARTS
        ? problemOf(record)
        : `a trace holds at most ${MAX_CHARTS} charts. Let children share a machine, and tell them apart by their input`;
    if (problem !== undefined)
      throw new InputError(`the chart ${quoted(described.name)} cannot be traced: ${printable(problem)}.`);
    this.records.set(text, record);
    this.sink(record);
    return record;
  }
}
