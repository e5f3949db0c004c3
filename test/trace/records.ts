import { fileURLToPath } from 'node:url';
import type { SimulationOptions } from '../../src/runtime/simulation.ts';
import { FileSource } from '../../src/trace/file-source.ts';
import type { TraceRecord } from '../../src/trace/format.ts';
import { Trace } from '../../src/trace/model.ts';
import { SimulatedSource } from '../../src/trace/scenario-source.ts';
import type { TraceSource, Window } from '../../src/trace/source.ts';
import { scratchFile } from '../scratch-files.ts';

/** Two overloaded channels with writes among the reads, so that every stage occurs and deadlines are missed. */
export const busyServer = (access: string, duration = '1.2 s') => ({
  duration,
  channels: { count: 2, access },
  disks: { perChannel: 5, model: 'ibm-dfhs' },
  streams: [{ count: 104, rate: '3 Mbit/s', buffer: '256 KiB' }],
  background: [{ every: '20 ms', size: '16 KiB', writes: 0.5 }],
});

/** CMFS sessions that start on one disk. Its scheduler reports a slack and a plan. */
export const sessions = (count: number) => ({
  duration: '5 s',
  channels: { rate: 'unlimited' },
  disks: { model: 'wren-v' },
  admission: 'workahead',
  scheduler: { policy: 'cyclical-plan', buffer: '4 MB', atStart: 'empty' },
  layout: { placement: 'contiguous', blockSize: '512 B' },
  streams: [{ count, rate: '1.4 Mbit/s', movies: { count: 2, length: '5 min' } }],
});

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
export const PACED = pathOf('paced.ts');
export const CREDITS = pathOf('../../scenarios/protocols/credits.ts');
export const FIGURE_4 = pathOf('../../scenarios/protocols/figure-4.ts');

export const fileOf = (text: string): FileSource => new FileSource(scratchFile(text), () => undefined);

export const scenarioFile = (scenario: object): string => scratchFile(JSON.stringify(scenario), 'server.json');

export const simulated = (scenario: object, options: SimulationOptions = {}): Promise<SimulatedSource> =>
  SimulatedSource.open(scenarioFile(scenario), options);

export async function textOf(source: TraceSource, window: Window = {}): Promise<string> {
  let text = '';
  await source.read(window, (record) => (text += `${JSON.stringify(record)}\n`));
  return text;
}

export const recordsIn = (text: string): TraceRecord[] =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

export async function traceOf(source: TraceSource, window: Window = {}): Promise<Trace> {
  const trace = new Trace();
  await source.read(window, trace.add);
  return trace;
}
