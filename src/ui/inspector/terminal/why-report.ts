import { printable } from '../../../common/printable.ts';
import { integer, milliseconds, percent, table } from '../../../common/table.ts';
import { PART_NAMES, STAGES } from '../../../model/actors/stages.ts';
import type { Unexplained } from '../../../trace/explain-found.ts';
import { clockText } from '../../../trace/time-text.ts';
import type { Explanation, ParentSummary } from '../../../trace/why.ts';
import { causeText, headline, parentText, shownParts, verdict } from '../../../trace/why-text.ts';

const BAR_WIDTH = 30;
const MAX_ROWS = 12;

const ms = (lengthNs: number): string => milliseconds(lengthNs / 1e6);

function section(title: string, rows: readonly string[][], textColumns: number, total = rows.length): string[] {
  if (rows.length === 0) return [];
  const lines = table(
    rows.map((cells) => cells.map(printable)),
    textColumns,
  ).replace(/^/gm, '  ');
  return [
    `${title}${total > rows.length ? ` (${rows.length} of ${integer(total)}; --json has them all)` : ''}\n${lines}`,
  ];
}

function partsTable(explanation: Explanation): string {
  const { beforeTraceNs, responseNs } = explanation;
  const parts = shownParts(explanation).map(([part, lengthNs]): [string, number] => [PART_NAMES[part], lengthNs]);
  if (beforeTraceNs > 0) parts.unshift(['before the trace', beforeTraceNs]);
  const shareOf = (lengthNs: number): number => lengthNs / (responseNs || 1);
  const rows = [...parts, ['response time', responseNs] as const].map(([name, lengthNs]) => [
    `  ${name}`,
    ms(lengthNs),
    percent(shareOf(lengthNs)),
  ]);
  return table(rows)
    .split('\n')
    .map((line, index) => `${line}  ${'█'.repeat(Math.round(BAR_WIDTH * shareOf(parts[index]?.[1] ?? 0)))}`.trimEnd())
    .join('\n');
}

export const dropReport = (timeNs: number): string =>
  `A deadline is missed at ${clockText(timeNs)} with no late request to explain: a block was given up, or a session ` +
  'starved.\n"spindle inspect" with --miss shows the slack and the plans at that moment.';

function operationsSection(parent: ParentSummary | undefined): string[] {
  const rows = (parent?.operations ?? [])
    .slice(0, MAX_ROWS)
    .map(({ id, purpose, channel, disk, bytes, issuedNs, doneNs, failed }) => [
      `#${id}`,
      purpose,
      `disk ${channel}.${disk}`,
      `${integer(bytes)} bytes`,
      failed ? 'failed' : doneNs === null ? 'unfinished' : ms(doneNs - issuedNs),
    ]);
  return section("The request's operations", rows, 3, parent?.operations.length);
}

export function whyReport(explanation: Explanation | Unexplained): string {
  if (explanation.request === null) return parentText(explanation.parent).replaceAll('. ', '.\n');
  const { request, doneNs, stages, ahead, causes } = explanation;
  const times = [`issued at ${clockText(request.issuedNs)}`];
  if (request.deadlineNs !== null) times.push(`due at ${clockText(request.deadlineNs)}`);
  if (doneNs !== null) times.push(`done at ${clockText(doneNs)}`);
  const words = verdict(explanation).replaceAll('. ', '.\n');
  const longest = new Set(ahead.toSorted((a, b) => b.heldNs - a.heldNs).slice(0, MAX_ROWS));
  return [
    `${headline(explanation)}.\n` +
      `A ${request.write ? 'write' : 'read'} of ${integer(request.bytes)} bytes by ${printable(request.client)}, on channel ` +
      `${request.channel}, disk ${request.disk}, cylinder ${request.cylinder}:\n${times.join(', ')}.`,
    // The parts are one operation's, and of a larger request they may be the least that matters.
    ...(explanation.parent?.heldNs ? [words, partsTable(explanation)] : [partsTable(explanation), words]),
    ...operationsSection(explanation.parent),
    ...section(
      'Its stages',
      stages.map(({ stage, fromNs, toNs }) => [clockText(fromNs), STAGES[stage].text, ms(toNs - fromNs)]),
      2,
    ),
    ...section(
      'The requests that went ahead of it longest',
      ahead
        .filter((competitor) => longest.has(competitor))
        .map(({ request: id, disk, purpose, resource, fromNs, heldNs }) => [
          clockText(fromNs),
          `#${id}${purpose ? ` (${purpose})` : ''}`,
          `disk ${disk}`,
          resource === 'protocol' ? 'had a command in progress for' : `had the ${resource} for`,
          ms(heldNs),
        ]),
      4,
      ahead.length,
    ),
    ...section(
      'The last links in its chain of causes',
      causes
        .slice(-MAX_ROWS)
        .map((cause) => [
          clockText(cause.fromNs),
          cause.request === null ? '' : `#${cause.request}`,
          `events ${cause.fromSequence} to ${cause.toSequence}`,
          causeText(cause),
          ms(cause.toNs - cause.fromNs),
        ]),
      4,
      causes.length,
    ),
  ].join('\n\n');
}
