import { ASSUMPTION_NAMES, ASSUMPTIONS } from '../../check/scsi/assumptions.ts';
import type { CheckResult, Story, Verdict } from '../../check/scsi/check.ts';
import { counted, integer, table } from '../../common/table.ts';

function detailOf({ holds, bound, longestSeen, counterexample }: Verdict, name: string, isDirect: boolean): string {
  if (counterexample) return counterexample.summary;
  if (name === 'status-wait' && isDirect) return 'plain SCSI has no PRE-FETCH';
  const others = name === 'request-wait' ? 'other transfer' : 'transfer';
  const whose = name === 'request-wait' ? '' : ' of other disks';
  if (bound !== undefined) return `at most ${counted(bound, others)}${whose}`;
  if (longestSeen !== undefined) return `the longest seen is ${counted(longestSeen, others)}${whose}`;
  return holds
    ? 'one bus owner, tokens conserved, outstanding in its limit, no segment overwritten, no deadlock'
    : 'no violation seen';
}

/** The length of one lap of a loop that goes through the same steps several times, with other tokens each time. */
function lapLength(loop: readonly string[]): number {
  const alike = loop.map((text) => text.replace(/Token \d+/g, 'Token'));
  const isLap = (length: number): boolean =>
    loop.length % length === 0 && alike.every((text, index) => text === alike[index % length]);
  return 1 + loop.findIndex((_, index) => isLap(index + 1));
}

function storyText(name: string, { summary, steps, loopStart }: Story): string {
  const heading = `Counterexample to ${name}: ${summary}.`;
  const width = String(steps.length).length;
  const lines = steps.map((text, index) => `  ${String(index + 1).padStart(width)}. ${text}`);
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

function coverageOf({ method, complete, reachedLimit, reduced, states }: CheckResult): string {
  const reduction = reduced ? ', with the partial-order reduction' : '';
  if (method === 'random-walks')
    return `Random walks through ${integer(states)} states${reduction}. This is not exhaustive, and proves nothing.`;
  if (complete) return `Exhaustive search: ${integer(states)} states${reduction}.`;
  if (reachedLimit)
    return `The search stopped at its limit, after ${integer(states)} states. Raise --max-states, or try --walks.`;
  return `The search covered ${integer(states)} states${reduction}; it does not go on past an unsafe state.`;
}

export function checkReport(result: CheckResult): string {
  const { disks, access, tokens, maxOutstanding, segments, holdCommands, cacheHits, assumptions } = result.model;
  const isDirect = access === 'direct';
  const verdicts = Object.entries(result.properties);
  const model = [
    counted(disks, 'disk'),
    isDirect ? 'direct access' : `${access} with ${counted(tokens, 'token')}`,
    `MAX_OUTSTANDING ${maxOutstanding}`,
    counted(segments, 'segment'),
    ...(holdCommands ? ['commands wait for a segment'] : []),
    ...(cacheHits ? [] : ['no cache hits']),
  ];
  const assumed = ASSUMPTION_NAMES.map((name) => [
    `  ${ASSUMPTIONS[name].label} ${name}`,
    assumptions.includes(name) ? 'on' : 'OFF',
    ASSUMPTIONS[name].text,
  ]);
  const reached = Object.keys(result.reached).filter((name) => result.reached[name]);
  const overflows = segments < maxOutstanding && !holdCommands;
  const overflowNote =
    "Here each command takes a segment at once, as in Chen and Thapar's drive. In a run it waits for one: add --hold-commands to check that.";
  const first = verdicts.find(([, { counterexample }]) => counterexample);
  return [
    `${model.join(', ')}\nTiming assumptions:\n${table(assumed, 3)}`,
    `${coverageOf(result)}\nContention reached: ${reached.join('; ') || 'none'}.`,
    table(
      verdicts.map(([name, verdict]) => [
        name,
        verdict.holds === false ? 'FAILS' : verdict.verdict,
        detailOf(verdict, name, isDirect),
      ]),
      3,
    ),
    ...(overflows ? [overflowNote] : []),
    ...(first ? [storyText(first[0], first[1].counterexample!)] : []),
  ].join('\n\n');
}
