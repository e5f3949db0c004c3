import type { ArrayCheckResult } from '../../check/array/check.ts';
import { printable } from '../../common/printable.ts';
import { counted, integer, table } from '../../common/table.ts';
import { storyText } from './check.ts';

const MEANINGS: Readonly<Record<keyof ArrayCheckResult['properties'], string>> = {
  safety: 'no deadlock, and each request is answered once',
  'updates-exclude': 'a write never shares its row with another update',
  'write-avoids-rebuild': 'a write never shares its row with the rebuild, and never skips a rebuilt member',
  'front-follows-data': 'no row counts as rebuilt before it has been written',
  'rebuild-ends': 'no stream of requests starves the rebuild',
  'request-ends': 'every request is answered',
};

const ASSUMPTIONS =
  'It is assumed that each disk ends each operation in time, and that a rebuild which stands still falls below its least speed.';

export function arrayCheckReport({
  model,
  states,
  complete,
  reachedLimit,
  reached,
  properties,
}: ArrayCheckResult): string {
  const { level, members, rows, cacheRows, clients, failures, spares, resets, scrubs } = model;
  const verdicts = Object.entries(properties);
  const first = verdicts.find(([, { counterexample }]) => counterexample);
  const inputs = [
    counted(failures, 'disk failure'),
    counted(spares, 'new spare'),
    counted(resets, 'aborted operation'),
    counted(scrubs, 'scrub'),
  ];
  const stop = reachedLimit ? 'its limit' : 'an unsafe state';
  const coverage = complete
    ? `Exhaustive search: ${integer(states)} states.`
    : `The search stopped at ${stop}, after ${integer(states)} states.`;
  return [
    `${level} of ${members} members with ${rows} rows each, a stripe cache of ${counted(cacheRows, 'row')}, and ${counted(clients, 'client')}\nInputs: reads and writes; up to ${inputs.join(', ')}\n${ASSUMPTIONS}`,
    `${coverage}\nContention reached: ${
      Object.keys(reached)
        .filter((name) => reached[name])
        .join('; ') || 'none'
    }.`,
    table(
      verdicts.map(([name, { holds, verdict, counterexample }]) => [
        name,
        holds === false ? 'FAILS' : verdict,
        counterexample
          ? printable(counterexample.summary)
          : holds
            ? MEANINGS[name as keyof typeof MEANINGS]
            : 'no violation seen',
      ]),
      3,
    ),
    ...(first ? [storyText(first[0], first[1].counterexample!)] : []),
  ].join('\n\n');
}
