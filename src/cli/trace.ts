import { Option, type Command } from 'commander';
import type { ListingOptions } from '../inspector/terminal/listing.ts';
import type { TraceSource, Window } from '../trace/source.ts';
import type { TraceFormat } from '../trace/write-trace.ts';
import { examples, jsonFlag, wholeNumber, type ScenarioFlags } from './options.ts';
import {
  requestId,
  requireFlag,
  sourceCommand,
  sourceOf,
  traceFormatFlag,
  windowOf,
  withWindowFlags,
  type WindowFlags,
} from './trace-options.ts';

interface TraceFlags extends ScenarioFlags, WindowFlags, ListingOptions {
  readonly out?: string;
  readonly traceFormat?: TraceFormat;
}

const listOf =
  <Item>(parse: (text: string) => Item) =>
  (text: string, earlier: readonly Item[] = []): Item[] => [
    ...earlier,
    ...text.split(',').map((item) => parse(item.trim())),
  ];

/** Only the time in which the requests are in flight has to be recorded. */
async function windowOfRequests(source: TraceSource, name: string, ids: readonly number[]): Promise<Window> {
  const { findRequest } = await import('../trace/explain-found.ts');
  const lives = [];
  for (const id of ids) lives.push(await findRequest(source, name, id));
  return {
    fromNs: Math.min(...lives.map(({ issuedNs }) => issuedNs)),
    toNs: Math.max(...lives.map(({ doneNs }) => doneNs ?? Infinity)),
  };
}

export function addTrace(program: Command): void {
  withWindowFlags(sourceCommand(program, 'trace'), 'the listing')
    .description('print the events of a scenario or a trace, or convert them')
    .option('--actor <names>', 'only events to or from these: bus:0, controller, "scheduler:1.*"', listOf(String))
    .option('--type <types>', 'only these events or delays: READ, seekTime', listOf(String))
    .option('--request <ids>', 'only events about these requests', listOf(requestId))
    .option('--limit <n>', 'stop after this many events', wholeNumber)
    .addOption(
      new Option('--out <file>', 'write the window as a trace, and print nothing').conflicts([
        'actor',
        'type',
        'request',
        'limit',
        'json',
      ]),
    )
    .addOption(traceFormatFlag())
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle trace one-read', 'every event of one read'],
        ['spindle trace read-tokens --actor token --limit 20', 'how the tokens move'],
        ['spindle trace run.jsonl --out run.json --trace-format perfetto', 'convert a trace'],
      ),
    )
    .action(async (name: string, flags: TraceFlags) => {
      const { out, traceFormat, request } = flags;
      requireFlag('--out', out !== undefined, { '--trace-format': traceFormat });
      let window = windowOf(flags);
      const source = await sourceOf(name, flags);
      if (out !== undefined) {
        const { writeTrace } = await import('../trace/write-trace.ts');
        return writeTrace(out, traceFormat ?? 'jsonl', source.inputs, (sink) => source.read(window, sink));
      }
      if (request && flags.from === undefined && flags.to === undefined)
        window = await windowOfRequests(source, name, request);
      const { listEvents } = await import('../inspector/terminal/listing.ts');
      await listEvents(source, window, flags, (text) => process.stdout.write(text));
    });
}
