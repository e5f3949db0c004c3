import { Option, type Command } from 'commander';
import { requestKeys } from '../../trace/request-keys.ts';
import type { Found, TraceSource, Window } from '../../trace/source.ts';
import type { TraceFormat } from '../../trace/write-trace.ts';
import type { ListingOptions } from '../inspector/terminal/listing.ts';
import { examples, jsonFlag, wholeNumber, type ScenarioFlags } from './options.ts';
import {
  requireFlag,
  sourceCommand,
  sourceOf,
  traceFormatFlag,
  windowOf,
  withWindowFlags,
  type WindowFlags,
} from './trace-options.ts';

interface TraceFlags extends ScenarioFlags, WindowFlags, Omit<ListingOptions, 'request'> {
  readonly request?: readonly string[];
  readonly out?: string;
  readonly traceFormat?: TraceFormat;
}

const list = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((item) => item.trim()),
];

/** Only the source can tell whether a comma is part of a request's name. */
const unsplit = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

async function findAll(source: TraceSource, name: string, keys: readonly (number | string)[]): Promise<Found[]> {
  const { findRequest } = await import('../../trace/explain-found.ts');
  const operations = [];
  for (const key of keys) operations.push(await findRequest(source, name, key));
  return operations;
}

/** Only the time in which the requests are in flight has to be recorded. */
function windowOfRequests(operations: readonly Found[]): Window {
  return {
    fromNs: Math.min(...operations.map(({ issuedNs }) => issuedNs)),
    toNs: Math.max(...operations.map(({ doneNs }) => doneNs ?? Infinity)),
  };
}

export function addTrace(program: Command): void {
  withWindowFlags(sourceCommand(program, 'trace'), 'the listing')
    .description('print the events of a scenario or a trace, or convert them')
    .option('--actor <names>', 'only events to or from these: bus:0, controller, "scheduler:1.*"', list)
    .option('--type <types>', 'only these events or delays: READ, seekTime', list)
    .option('--request <ids>', 'only events about these requests, by number or name', unsplit)
    .option('--plans', 'only events that change a slack or a plan, admit or refuse a stream, or drop a block')
    .option('--limit <n>', 'stop after this many events', wholeNumber)
    .addOption(
      new Option('--out <file>', 'write the window as a trace, and print nothing').conflicts([
        'actor',
        'type',
        'request',
        'plans',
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
      const { out, traceFormat } = flags;
      requireFlag('--out', out !== undefined, { '--trace-format': traceFormat });
      let window = windowOf(flags);
      const source = await sourceOf(name, flags);
      if (out !== undefined) {
        const { writeTrace } = await import('../../trace/write-trace.ts');
        return writeTrace(out, traceFormat ?? 'jsonl', source.inputs, (sink) => source.read(window, sink));
      }
      const request = flags.request && (await requestKeys(source, flags.request));
      const hasWindow = flags.from !== undefined || flags.to !== undefined;
      // Within a given window a number needs no search.
      const ids = request?.filter((key): key is number => hasWindow && typeof key === 'number');
      const operations = await findAll(
        source,
        name,
        request?.filter((key) => !hasWindow || typeof key === 'string') ?? [],
      );
      ids?.push(...operations.map(({ id }) => id));
      if (request && !hasWindow) window = windowOfRequests(operations);
      const { listEvents } = await import('../inspector/terminal/listing.ts');
      await listEvents(source, window, { ...flags, request: ids }, (text) => process.stdout.write(text));
    });
}
