import { InvalidArgumentError, Option, type Command } from 'commander';
import type { InspectFlags } from './inspect-actions.ts';
import { examples, jsonFlag, wholeNumber } from './options.ts';
import { requireFlag, sourceCommand, withWindowFlags } from './trace-options.ts';

const MAX_PACE = 10_000;

function port(text: string): number {
  if (wholeNumber(text) > 65_535) throw new InvalidArgumentError('It must be at most 65535.');
  return Number(text);
}

function pace(text: string): number {
  if (Number(text) >= 0.01 && Number(text) <= MAX_PACE) return Number(text);
  throw new InvalidArgumentError(`It must be a number of events a second, from 0.01 to ${MAX_PACE}.`);
}

function pageUrl(text: string): URL {
  if (URL.canParse(text) && /^https?:\/\/[\w.:[\]-]+$/.test(new URL(text).origin)) return new URL(text);
  throw new InvalidArgumentError('It must be an http or https address.');
}

export function addInspect(program: Command): void {
  withWindowFlags(sourceCommand(program, 'inspect'), 'the first window')
    .description('step through the events of a scenario or a trace in the browser')
    .addOption(new Option('--miss', 'open at the first missed deadline, from --from on').conflicts(['to', 'request']))
    .addOption(new Option('--request <id>', 'open at the request with this number or name').conflicts(['from', 'to']))
    .option('--port <n>', 'listen on this port of 127.0.0.1, and not on a free one', port)
    .option('--no-open', 'print the address, and open no browser')
    .addOption(new Option('--out <file.html>', 'write the window as one page, and serve nothing').conflicts('port'))
    .addOption(
      new Option('--stately', "send the live actors to Stately's hosted inspector instead").conflicts([
        'out',
        'miss',
        'request',
      ]),
    )
    .option('--pace <n>', 'with --stately: play this many events a second, and not one at a time', pace)
    .option('--stately-url <url>', 'with --stately: another address for that page', pageUrl)
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle inspect read-tokens', 'how read tokens work'],
        ['spindle inspect plain-scsi --miss', 'why the lowest SCSI id is late without them'],
        ['spindle inspect run.jsonl.gz --out run.html', 'one file to send to someone'],
      ),
    )
    .action(async (name: string, flags: InspectFlags, command: Command) => {
      requireFlag('--stately', flags.stately === true, { '--pace': flags.pace, '--stately-url': flags.statelyUrl });
      const { bridgeToStately, inspect } = await import('./inspect-actions.ts');
      if (!flags.stately) return inspect(name, flags);
      const isEngineChosen = command.getOptionValueSource('engine') !== 'default';
      return bridgeToStately(name, isEngineChosen ? flags : { ...flags, engine: 'xstate' });
    });
}
