import { basename, extname, isAbsolute, resolve } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { resolveScenario, type ResolvedScenario } from '../config/resolve.ts';
import type { Settings } from '../config/schema.ts';
import type { ScenarioSource } from '../config/source.ts';
import type { CatalogueEntry } from '../model/drives/catalogue/entry.ts';
import { CATALOGUE } from '../model/drives/catalogue/index.ts';
import type { DiskRequest } from '../model/io/request.ts';
import { readScenario } from '../node/load.ts';
import { Simulation, type SimulationOptions } from '../runtime/simulation.ts';
import type { Sink } from './format.ts';
import type { About } from './recorder.ts';
import { Recording } from './recording.ts';
import { Search } from './search.ts';
import type { Found, Target, TraceSource, Window } from './source.ts';

const EVENTS_PER_SEARCH_SLICE = 100_000;

/** The keys under which a scenario names files. */
const FILE_KEYS = new Set(['trace', 'model']);

const ARMLESS_KINDS = new Set(['flash', 'fixed', 'exponential', 'uniform']);

/** A drive file and a scenario's own drive are taken to have an arm. */
function isArmless({ disks: { model }, parts }: Settings): boolean {
  if (typeof model !== 'string') return ARMLESS_KINDS.has(model.kind);
  const entries: Readonly<Record<string, CatalogueEntry | undefined>> = CATALOGUE;
  return parts?.drives?.[model] === undefined && entries[model]?.isFlash === true;
}

/** A scenario as a source of events. A run is deterministic, so any window can be had by running there again. */
export class SimulatedSource implements TraceSource {
  readonly inputs: string[];
  readonly extent: { fromNs: number; toNs: number };
  readonly eventsPerWindow = 40_000;
  readonly about: Omit<About, 'fromNs'>;
  private readonly plan: ResolvedScenario;
  private readonly options: SimulationOptions;
  /** The run that recorded the last window, which can go on to a later one. */
  private spare: Simulation | undefined = undefined;

  static async open(scenario: string, options: SimulationOptions): Promise<SimulatedSource> {
    const source = await readScenario(scenario, options);
    return new SimulatedSource(source, await resolveScenario(source), options);
  }

  private constructor(source: ScenarioSource, plan: ResolvedScenario, options: SimulationOptions) {
    const { settings, segments, maxOutstanding, drive } = plan;
    const { arbitration } = settings.channels;
    this.plan = plan;
    this.options = options;
    this.inputs = [source.name];
    this.extent = { fromNs: 0, toNs: settings.duration };
    // A trace is made to be sent to others, so it keeps no folder of this machine.
    const withoutFolder = (path: unknown): unknown => {
      if (typeof path !== 'string') return Array.isArray(path) ? path.map(withoutFolder) : path;
      this.inputs.push(resolve(source.folder, path));
      return isAbsolute(path) ? basename(path) : path;
    };
    const written = JSON.stringify(source.content, (key, value) =>
      key === 'parts' ? undefined : FILE_KEYS.has(key) ? withoutFolder(value) : value,
    );
    this.about = {
      name: basename(source.name, extname(source.name)),
      scenario: { ...JSON.parse(written), seed: settings.seed },
      server: {
        access: settings.channels.access,
        maxOutstanding,
        segments: Number.isFinite(segments) ? segments : null,
        cylinders: drive.cylinders,
        policy: settings.scheduler.policy,
        arbitration: arbitration === 'priority' ? undefined : arbitration,
        armless: isArmless(settings) || undefined,
      },
      durationNs: settings.duration,
    };
  }

  newSimulation(): Simulation {
    return new Simulation(this.plan, this.options);
  }

  async read(window: Window, sink: Sink, signal?: AbortSignal): Promise<void> {
    const simulation = this.spare && this.spare.nowNs < (window.fromNs ?? 0) ? this.spare : this.newSimulation();
    this.spare = undefined;
    await new Recording(simulation, this.about, window, sink).finish(signal);
    this.spare = simulation;
    this.extent.toNs = simulation.durationNs;
  }

  async find(target: Target, signal?: AbortSignal): Promise<Found | undefined> {
    const simulation = this.newSimulation();
    const probe = Simulation.probe(simulation);
    const { kernel, inFlight } = probe;
    const search = new Search(target);
    kernel.listen('completed', (notice) => {
      const { request, failed } = notice as typeof notice & { request: DiskRequest; failed?: true };
      search.completed(request, kernel.nowNs, failed);
    });
    kernel.listen('missed', () => search.dropped(kernel.nowNs));
    for (;;) {
      const hasEnded =
        probe.advance(simulation.durationNs, Math.max(EVENTS_PER_SEARCH_SLICE, inFlight.length)) &&
        kernel.nowNs >= simulation.durationNs;
      if (search.isOver(inFlight, kernel.nowNs) || hasEnded) return search.found;
      await yieldToEventLoop(undefined, { signal });
    }
  }
}
