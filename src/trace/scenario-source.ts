import { basename, extname, isAbsolute } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Scenario } from '../config/schema.ts';
import type { ScenarioSource } from '../config/source.ts';
import { leastOf, type Disk } from '../model/drives/disk.ts';
import type { Operation } from '../model/io/operation.ts';
import { resolveWithInputs } from '../node/inputs.ts';
import { readScenario } from '../node/load.ts';
import { Simulation, type SimulationOptions } from '../runtime/simulation.ts';
import type { Sink } from './format.ts';
import type { About } from './recorder.ts';
import { Recording } from './recording.ts';
import { RequestFinder } from './search.ts';
import type { Found, Target, TraceSource, Window } from './source.ts';

const EVENTS_PER_SEARCH_SLICE = 100_000;

/** The keys under which a scenario names files. */
const FILE_KEYS = new Set(['trace', 'model']);

const withoutFolder = (path: unknown): unknown =>
  Array.isArray(path) ? path.map(withoutFolder) : typeof path === 'string' && isAbsolute(path) ? basename(path) : path;

/** A trace or a report is made to be sent to others, so its scenario keeps no folder of this machine, and no code. */
export const withoutFolders = (content: unknown): Record<string, unknown> =>
  JSON.parse(
    JSON.stringify(content, (key, value) =>
      key === 'parts' ? undefined : FILE_KEYS.has(key) ? withoutFolder(value) : value,
    ),
  ) as Record<string, unknown>;

function serverOf({ array, settings, disks }: ResolvedScenario): About['server'] {
  const { access, arbitration } = settings.channels;
  const most = (figureOf: (disk: Disk) => number): number => -leastOf(disks, (disk) => -figureOf(disk));
  const segments = most((disk) => disk.segments);
  return {
    access,
    maxOutstanding: most((disk) => disk.maxOutstanding),
    segments: Number.isFinite(segments) ? segments : null,
    cylinders: most(({ drive }) => drive.cylinders),
    policy: settings.scheduler.policy,
    arbitration: arbitration === 'priority' ? undefined : arbitration,
    armless: disks.every(({ drive }) => drive.isArmless) || undefined,
    array: array && { level: array.geometry.level, chunkBytes: settings.array!.chunk, rows: array.geometry.rows },
  };
}

/** A scenario as a source of events. A run is deterministic, so any window can be had by running there again. */
export class SimulatedSource implements TraceSource {
  readonly inputs: string[];
  readonly extent: { fromNs: number; toNs: number };
  readonly eventsPerWindow = 40_000;
  readonly about: Omit<About, 'fromNs'>;
  readonly resolved: ResolvedScenario;
  private readonly options: SimulationOptions;
  /** The run that recorded the last window, which can go on to a later one. */
  private spare: Simulation | undefined = undefined;

  static async open(scenario: Scenario | string, options: SimulationOptions): Promise<SimulatedSource> {
    const source = await readScenario(scenario, options);
    const { resolved, inputs } = await resolveWithInputs(source);
    return new SimulatedSource(source, resolved, options, inputs);
  }

  constructor(source: ScenarioSource, resolved: ResolvedScenario, options: SimulationOptions, inputs = [source.name]) {
    const { settings } = resolved;
    this.resolved = resolved;
    this.options = options;
    this.inputs = inputs;
    this.extent = { fromNs: 0, toNs: settings.duration };
    this.about = {
      name: basename(source.name, extname(source.name)),
      scenario: { ...withoutFolders(source.content), seed: settings.seed },
      server: serverOf(resolved),
      durationNs: settings.duration,
    };
  }

  newSimulation(): Simulation {
    return new Simulation(this.resolved, this.options);
  }

  async read(window: Window, sink: Sink, signal?: AbortSignal): Promise<void> {
    const simulation = this.spare && this.spare.nowNs < (window.fromNs ?? 0) ? this.spare : this.newSimulation();
    this.spare = undefined;
    await new Recording(simulation, this.about, window, sink).finish(signal);
    this.spare = simulation;
    this.extent.toNs = simulation.durationNs;
  }

  async hasName(name: string): Promise<boolean> {
    const { requests, timeline, script } = this.resolved.settings;
    if ([...requests, ...timeline].some((entry) => 'name' in entry && entry.name === name)) return true;
    // Only a run shows what a script calls its requests.
    return script !== undefined && (await this.find({ request: name })) !== undefined;
  }

  async find(target: Target, signal?: AbortSignal): Promise<Found | undefined> {
    const simulation = this.newSimulation();
    const probe = Simulation.probe(simulation);
    const { kernel, ledger } = probe;
    const search = new RequestFinder(target);
    kernel.listen('completed', (notice) => {
      const { request, failed } = notice as typeof notice & { request: Operation; failed?: true };
      search.completed(request, kernel.nowNs, failed, request.parent?.isManaged);
    });
    ledger.onRequestEnded((request) => request.isManaged && search.completed(request, kernel.nowNs, request.hasFailed));
    kernel.listen('missed', () => search.dropped(kernel.nowNs));
    for (;;) {
      const hasEnded =
        probe.advance(simulation.durationNs, Math.max(EVENTS_PER_SEARCH_SLICE, ledger.operations.length)) &&
        kernel.nowNs >= simulation.durationNs;
      for (const operation of ledger.operations)
        search.unfinished(operation, kernel.nowNs, operation.parent?.isManaged);
      for (const request of ledger.requests) if (request.isManaged) search.unfinished(request, kernel.nowNs);
      if (search.isOver || hasEnded) return search.found;
      await yieldToEventLoop(undefined, { signal });
    }
  }
}
