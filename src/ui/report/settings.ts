import { stringify } from 'yaml';

import { storageText, timeText } from '../../common/quantities.ts';
import { sumOf } from '../../common/sums.ts';
import { counted } from '../../common/table.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { markup, type Markup } from './markup.ts';

const MAX_LINES = 400;
const MAX_DRIVES = 3;

/** The server and its load in one line, with the defaults that the scenario left unsaid. */
export function settingsText({ settings, disks, channels, groups, loads }: ResolvedScenario): string {
  const { link, rate, access } = settings.channels;
  const drives = [...new Set(disks.map(({ name }) => name))];
  const streams = sumOf(groups.map(({ group }) => group.count));
  return [
    `${counted(disks.length, 'disk')} (${drives.slice(0, MAX_DRIVES).join(', ')}${drives.length > MAX_DRIVES ? ' and others' : ''})` +
      `${settings.array ? ` in ${settings.array.level}` : ''} on ${counted(channels.length, `${link} channel`)}` +
      (rate < Infinity ? ` of ${storageText(rate)}/s` : ''),
    `${access} access`,
    settings.scheduler.policy,
    streams > 0 && counted(streams, 'stream'),
    loads.length > 0 && counted(loads.length, 'best-effort load'),
  ]
    .filter(Boolean)
    .join(', ');
}

export const lengthText = (durationNs: number, warmupNs: number): string =>
  `${timeText(durationNs)}${warmupNs > 0 ? `, of which the first ${timeText(warmupNs)} are not counted` : ''}`;

/** A scenario as it was written, with the changes of the command line. */
export function settingsMarkup(content: unknown): Markup {
  const lines = stringify(content, { lineWidth: 0 }).trimEnd().split('\n');
  const more = lines.length > MAX_LINES && `… and ${counted(lines.length - MAX_LINES, 'more line')}`;
  return markup`<pre>${lines.slice(0, MAX_LINES).map((line) => markup`${line}\n`)}${more}</pre>\n`;
}
