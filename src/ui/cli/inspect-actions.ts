import { createInterface } from 'node:readline';
import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { counted, integer } from '../../common/table.ts';
import { fileError } from '../../formats/file-error.ts';
import { writeWhole } from '../../node/output-file.ts';
import { createSimulation } from '../../node/simulate.ts';
import { findRequest } from '../../trace/explain-found.ts';
import { isTraceFile } from '../../trace/open-source.ts';
import { requestKey } from '../../trace/request-keys.ts';
import { MAX_WINDOW_EVENTS, NO_REQUEST, windowAround, type Found, type TraceSource } from '../../trace/source.ts';
import { clockText } from '../../trace/time-text.ts';
import { packWindow, type PackedWindow } from '../inspector/packed-window.ts';
import { serveInspector } from '../inspector/server.ts';
import { patiently, warn } from './messages.ts';
import { print, simulationOptions, type ScenarioFlags } from './options.ts';
import { sourceOf, windowOf, type WindowFlags } from './trace-options.ts';

const STATELY_PAGE = 'https://stately.ai/inspect';

export interface InspectFlags extends ScenarioFlags, WindowFlags {
  readonly miss?: boolean;
  readonly request?: string;
  readonly port?: number;
  readonly open: boolean;
  readonly out?: string;
  readonly stately?: boolean;
  readonly pace?: number;
  readonly statelyUrl?: URL;
  readonly json?: boolean;
}

async function announce(url: string, flags: InspectFlags, advice: string): Promise<void> {
  print(flags, { version: 1, url }, () => url);
  console.error(`${advice} Ctrl-C stops the server.`);
  if (!flags.open) return;
  const cannot = (): void => warn('no browser could be opened. Go to the address above.');
  const { default: open } = await import('open');
  await open(url).then((browser) => void browser.on('error', cannot), cannot);
}

async function findStart(
  source: TraceSource,
  name: string,
  { miss, request, from }: InspectFlags,
): Promise<Found | undefined> {
  if (request !== undefined) return findRequest(source, name, await requestKey(source, request));
  if (!miss) return undefined;
  const found = await source.find({ missAfter: { deadlineNs: from ?? 0, id: 0 } });
  if (found === undefined) warn(`no deadline is missed${from ? ' from then on' : ''}.`);
  return found;
}

async function firstWindow(source: TraceSource, name: string, flags: InspectFlags): Promise<[PackedWindow, string]> {
  const asked = windowOf(flags);
  const found = await patiently('Looking through the run', findStart(source, name, flags));
  const window = await patiently(
    'Gathering the events',
    packWindow(source, found ? windowAround(found, source.extent) : asked),
  );
  if (window.end.events >= MAX_WINDOW_EVENTS) {
    warn(`a window stops at ${integer(MAX_WINDOW_EVENTS)} events, so this one ends at ${clockText(window.end.toNs)}.`);
  }
  if (found === undefined) return [window, ''];
  return [window, found.id === NO_REQUEST ? `view=slack&time=${found.issuedNs}` : `view=why&request=${found.id}`];
}

const described = ({ fromNs, end }: PackedWindow): string =>
  `${counted(end.events, 'event')}, from ${clockText(fromNs)} to ${clockText(end.toNs)}`;

export async function inspect(name: string, flags: InspectFlags): Promise<void> {
  const source = await sourceOf(name, flags);
  const { out } = flags;
  if (out === undefined) {
    const [window, start] = await firstWindow(source, name, flags);
    const { url } = await serveInspector(source, window, start, flags.port ?? 0);
    return announce(url, flags, `The inspector opens on ${described(window)}.`);
  }
  const { oneFileHtml } = await import('../inspector/one-file.ts');
  let written!: PackedWindow;
  await writeWhole(out, source.inputs, async (write) => {
    const [window, start] = await firstWindow(source, name, flags);
    write(await oneFileHtml((written = window), start));
  });
  const { fromNs, end } = written;
  const rest = end.toNs < source.extent.toNs ? ' The run goes on; --from and --to pick another window.' : '';
  const document = { version: 1, file: out, events: end.events, fromNs, toNs: end.toNs };
  print(flags, document, () => `${printable(out)} holds ${described(written)}.${rest}`);
}

export async function bridgeToStately(name: string, flags: InspectFlags): Promise<void> {
  if (flags.engine !== 'xstate')
    throw new InputError('--stately shows the actors of the xstate engine. Leave --engine out.');
  if (await isTraceFile(name))
    throw fileError(name, '--stately needs live actors, and a trace has none. Name a scenario.');
  const { fromNs = 0, toNs = Infinity } = windowOf(flags);
  const simulation = await createSimulation(name, simulationOptions(flags));
  const { serveStatelyBridge } = await import('../inspector/stately-bridge.ts');
  const { port = 0, pace, statelyUrl: pageUrl = new URL(STATELY_PAGE) } = flags;
  const bridge = await serveStatelyBridge(simulation, { port, pageUrl, fromNs, toNs, pace });
  const keys = createInterface({ input: process.stdin }).on('line', () => bridge.step());
  const advice = `That page loads ${pageUrl.href}, and shows it the actors. Enter, here, delivers one event.`;
  await announce(bridge.url, flags, advice);
  await bridge.closed.finally(() => keys.close());
}
