import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { printable } from '../../common/printable.ts';
import { packageFile } from '../../node/shipped.ts';
import { withoutPassword } from './messages.ts';

/** Commander's own message, as one line like all our others. */
const asOurs = (message: string): string =>
  `spindle: ${printable(
    withoutPassword(message)
      .trim()
      .replace(/^error: /, '')
      .replace('\n(Did', ' (Did'),
  )}\n`;

/** `spindle`, with no commands yet. */
export function rootCommand(): Command {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  return new Command('spindle')
    .description('Simulates the disks and SCSI buses of a video server, as statecharts on a virtual clock.')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(asOurs(message)) });
}
