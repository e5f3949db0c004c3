import { ALL_ASSUMPTIONS, ASSUMPTION_NAMES, type AnyAssumption } from '../../check/scsi/assumptions.ts';
import { MAX_SEGMENTS } from '../../check/scsi/options.ts';
import type { CheckedModel, CheckResult, Story, Verdict } from '../../check/scsi/result.ts';
import { printable } from '../../common/printable.ts';
import { counted, integer, table } from '../../common/table.ts';

type Result = CheckResult<string, string>;

const COUNTS_OWN: readonly string[] = ['request-wait', 'command-wait'];

const ANY_ORDER =
  'A counterexample lets timers run out in any order that the assumptions allow. A run of this scenario may never meet it.';

/** Rounded up, so that it is still a bound. */
const ms = (time: number): string => `${(Math.ceil(time * 10) / 10).toFixed(1)} ms`;

function detailOf(
  { holds, bound, boundByDisk, boundMs, longestSeen, counterexample }: Verdict,
  name: string,
  model: CheckedModel<string>,
): string {
  if (counterexample) return printable(counterexample.summary);
  if (holds === false && boundMs !== undefined) return `a run waited longer than the model's bound of ${ms(boundMs)}`;
  if (name === 'status-wait' && model.access === 'direct' && !model.writes) return 'plain SCSI has no PRE-FETCH';
  const transfers = (count: number): string =>
    COUNTS_OWN.includes(name) ? counted(count, 'other transfer') : `${counted(count, 'transfer')} of other disks`;
  if (bound !== undefined) return `at most ${transfers(bound)}${boundMs === undefined ? '' : `, and ${ms(boundMs)}`}`;
  if (longestSeen !== undefined) return `the longest seen is ${transfers(longestSeen)}`;
  if (holds && name !== 'safety')
    return boundByDisk ? 'it ends, but has no bound: it lasts as long as a fetch or a timer does' : '';
  const tokens = model.parameters ? 'the contract kept' : 'tokens conserved';
  return holds
    ? `one bus owner, ${tokens}, outstanding in its limit, no segment overwritten, no deadlock`
    : 'no violation seen';
}

function measuredTable(verdicts: readonly (readonly [string, Verdict])[]): string[] {
  const rows = verdicts.flatMap(([name, { boundMs, measuredMs }]) => {
    if (measuredMs === undefined) return [];
    const ratio = boundMs !== undefined && measuredMs > 0 ? (boundMs / measuredMs).toFixed(1) : '';
    return [[name, boundMs === undefined ? 'none' : ms(boundMs), ms(measuredMs), ratio]];
  });
  return rows.length === 0 ? [] : [table([['In one run', 'bound', 'longest', 'ratio'], ...rows])];
}

/** The length of one lap of a loop that goes through the same steps several times, with other tokens each time. */
function lapLength(loop: readonly string[]): number {
  const alike = loop.map((text) => text.replace(/Token \d+/g, 'Token'));
  const isLap = (length: number): boolean =>
    loop.length % length === 0 && alike.every((text, index) => text === alike[index % length]);
  return 1 + loop.findIndex((_, index) => isLap(index + 1));
}

export function storyText(name: string, { summary, steps, loopStart }: Story): string {
  const heading = `Counterexample to ${name}: ${printable(summary)}.`;
  const width = String(steps.length).length;
  const lines = steps.map((text, index) => `  ${String(index + 1).padStart(width)}. ${printable(text)}`);
  if (loopStart === undefined) return [heading, ...lines].join('\n');
  const lapEnd = loopStart + lapLength(steps.slice(loopStart));
  const swaps = steps.slice(lapEnd).some((text, index) => text !== steps[loopStart + index]);
  const closing =
    lapEnd === steps.length
      ? `The state is now the same as before step ${loopStart + 1}.`
      : `Steps ${loopStart + 1} to ${lapEnd} now repeat for ever${swaps ? ', with the tokens changing places' : ''}.`;
  return [heading, ...lines.slice(0, loopStart), '  Loop:', ...lines.slice(loopStart, lapEnd), `  ${closing}`].join(
    '\n',
  );
}

function coverageOf({ method, complete, reachedLimit, reduced, states }: Result): string {
  const reduction = reduced ? ', with the partial-order reduction' : '';
  if (method === 'random-walks')
    return `Random walks through ${integer(states)} states${reduction}. This is not exhaustive, and proves nothing.`;
  if (complete) return `Exhaustive search: ${integer(states)} states${reduction}.`;
  if (reachedLimit)
    return `The search stopped at its limit, after ${integer(states)} states. Raise --max-states, or try --walks.`;
  return `The search covered ${integer(states)} states${reduction}; it does not go on past an unsafe state.`;
}

function modelText(model: CheckedModel<string>): string {
  const { disks, access, tokens, maxOutstanding, segments, arbitration, faults, parameters, deadlines } = model;
  const values = Object.entries(parameters ?? {}).map(([key, value]) => `${key} ${JSON.stringify(value)}`);
  const protocol = parameters
    ? `the protocol ${access}${values.length > 0 ? ` (${values.join(', ')})` : ''}`
    : access === 'direct'
      ? 'direct access'
      : `${access} with ${counted(tokens, 'token')}`;
  const channel = [
    counted(disks, 'disk'),
    printable(protocol),
    `MAX_OUTSTANDING ${maxOutstanding}`,
    segments < MAX_SEGMENTS ? counted(segments, 'segment') : 'segments enough',
    model.holdCommands && segments < maxOutstanding && 'commands wait for a segment',
    model.quota !== undefined && `a quota of ${model.quota}`,
    !model.cacheHits && 'no cache hits',
    arbitration !== 'priority' && `${arbitration} arbitration`,
    model.hostPriority === 'lowest' && 'the host last',
  ];
  const inputs = [
    model.writes ? 'reads and writes' : 'reads only (see --writes)',
    faults.length === 0 ? 'no faults (see --faults)' : faults.join(' and '),
    deadlines && `deadlines of ${deadlines.join(', ')}`,
  ];
  return `${channel.filter(Boolean).join(', ')}\nInputs: ${inputs.filter(Boolean).join('; ')}`;
}

function assumptionsText({ assumptions, furtherAssumptions, unmet, shortestTransferMs }: CheckedModel<string>): string {
  const inForce = {
    ...Object.fromEntries(ASSUMPTION_NAMES.map((name) => [name, assumptions.includes(name)])),
    ...furtherAssumptions,
  };
  const rows = Object.entries(inForce).map(([name, isOn]) => {
    const { label, text } = ALL_ASSUMPTIONS[name as AnyAssumption];
    const more =
      name === 'timers-expire' && isOn
        ? `, and a transfer takes at least ${Number(shortestTransferMs.toPrecision(3))} ms`
        : '';
    return [`  ${label} ${name}`, isOn ? 'on' : 'OFF', text + more];
  });
  const reasons = Object.entries(unmet).map(
    ([name, reason]) => `${ALL_ASSUMPTIONS[name as AnyAssumption].label} is off because ${reason}.`,
  );
  return [`Timing assumptions:\n${table(rows, 3)}`, ...reasons].join('\n');
}

export function checkReport(result: Result): string {
  const { model } = result;
  const { maxOutstanding, segments, holdCommands } = model;
  const verdicts = Object.entries(result.properties);
  const reached = Object.keys(result.reached).filter((name) => result.reached[name]);
  const overflows = segments < maxOutstanding && !holdCommands;
  const overflowNote =
    "Here each command takes a segment at once, as in Chen and Thapar's drive. In a run it waits for one: add --hold-commands to check that.";
  const first = verdicts.find(([, { counterexample }]) => counterexample);
  return [
    `${modelText(model)}\n${assumptionsText(model)}`,
    `${coverageOf(result)}\nContention reached: ${reached.join('; ') || 'none'}.`,
    table(
      verdicts.map(([name, verdict]) => [
        name,
        verdict.holds === false ? 'FAILS' : verdict.verdict,
        detailOf(verdict, name, model),
      ]),
      3,
    ),
    ...measuredTable(verdicts),
    ...(overflows ? [overflowNote] : []),
    ...(first ? [storyText(first[0], first[1].counterexample!)] : []),
    ...(first && model.hasScenarioTimes ? [ANY_ORDER] : []),
  ].join('\n\n');
}
