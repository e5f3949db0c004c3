import type { AnyStateMachine } from 'xstate';
import type { z } from 'zod';
import type { SchedulerContract } from '../../machines/host/scheduler.ts';
import type { Mechanics, Notice, SchedulerInput } from '../../machines/index.ts';
import type { ActorState } from '../kernel/actor.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { RoleAddress } from '../model/actors/actors.ts';
import type { StreamActors } from '../model/actors/streams.ts';
import type { ActorView } from '../model/actors/view.ts';
import type { AdmissionTest, Verdict } from '../model/admission/verdict.ts';
import type { Disk } from '../model/drives/disk.ts';
import type { Storage } from '../model/io/storage.ts';
import type { ServerDescription } from '../model/server/description.ts';

type Policies = Readonly<Record<string, { readonly summary: string; readonly parameters: z.ZodRawShape }>>;
type Charts = Readonly<Record<string, AnyStateMachine>>;

/**
 * A scheduling system that is more than an order for a queue. It brings its own schedulers, and maybe its own clients
 * and admission test, and runs them on the ordinary channels and disks. All that Spindle knows of it is here.
 */
export interface System<
  OwnPolicies extends Policies = Policies,
  StreamKeys extends z.ZodRawShape = z.ZodRawShape,
  OwnCharts extends Charts = Charts,
  Result extends object = object,
> {
  /** The heading of its figures in a run's report. */
  readonly title: string;
  /** Naming one under `scheduler.policy` chooses the system. Each has its own keys under `scheduler`. */
  readonly policies: OwnPolicies;
  /** Further keys of a group of streams. Other systems ignore them, so that `policy` can be swept. */
  readonly streamKeys: StreamKeys;
  /** By the names under which a user may replace them. */
  readonly charts: OwnCharts;
  /** The values that `admission` may have with those policies. */
  readonly tests?: readonly string[];
  /** The tests that `spindle admit` can run on a file of their own. */
  readonly fileTests?: Readonly<Record<string, AdmissionTest>>;
  /** Further values of `layout.placement`. */
  readonly placements?: readonly string[];
  /** Those that only its charts emit, so that expectations and operators can name them. */
  readonly notices?: readonly Notice['type'][];
  /** What traces and the inspector show of its charts, by the chart's id. */
  readonly views?: Readonly<Record<string, ActorView>>;
  readonly soak?: SoakRules;
  /** Checks a server, and throws `server.refuse(…)` for one that the system cannot run. */
  prepare(server: ServerDescription<z.output<z.ZodObject<StreamKeys>>>): PreparedSystem<OwnCharts, Result>;
  /** For a system whose keys can end a run before its `duration`. */
  endNs?(server: ServerDescription<z.output<z.ZodObject<StreamKeys>>>): number;
  /** Work that a run gave up without missing a deadline, in words. */
  undoneWork?(result: Result): string | undefined;
  /** For a system that has a buffer of its own: the keys that make it this many times as large as in that run. */
  withMoreBuffer?(result: Result, factor: number): Readonly<Record<string, unknown>>;
}

/** Infers the types of a system's keys, charts and result. */
export const defineSystem = <
  const OwnPolicies extends Policies,
  StreamKeys extends z.ZodRawShape,
  OwnCharts extends Charts,
  Result extends object,
>(
  system: System<OwnPolicies, StreamKeys, OwnCharts, Result>,
): System<OwnPolicies, StreamKeys, OwnCharts, Result> => system;

/** How `spindle soak` draws servers for the system. */
export interface SoakRules {
  /** Those under which an admitted stream never misses. */
  readonly promisingPolicies?: readonly string[];
  /** Those that a run refuses to put behind an admission test. */
  readonly untestedPolicies?: readonly string[];
  readonly playsOnly?: boolean;
  schedulerKeys?(pick: <const Value>(...values: readonly Value[]) => Value): object;
}

export interface PreparedSystem<OwnCharts = Charts, Result = object> {
  /** Offers each stream of the scenario to the test, in order, without simulating: `spindle admit SCENARIO`. */
  admit?(): ScenarioVerdict;
  /** The state of one run. `charts` are the system's own, with the user's changes. */
  start(kernel: Kernel, charts: OwnCharts): RunningSystem<Result>;
}

/** A refusal is that of the first stream that was turned away. */
export type ScenarioVerdict = Verdict & {
  readonly test: string;
  readonly streams: { readonly offered: number; readonly admitted: number };
  /** The system's own figures, as labelled rows for the terminal. */
  readonly rows: string[][];
};

/** What every scheduler is given: its disk's SCSI id, and the host adapter to dispatch to. */
export type SchedulerWiring = Pick<SchedulerInput, 'disk' | 'adapter' | 'maxOutstanding' | 'segments'>;

export type SpawnScheduler = (
  address: RoleAddress<SchedulerContract>,
  wiring: SchedulerWiring,
  disk: Disk,
) => ActorState<SchedulerContract>;

export interface RunningSystem<Result = object> {
  /** Starts the chart that takes the place of the plain scheduler on one disk. */
  readonly spawnScheduler: SpawnScheduler;
  /** For a system that must know an access's time beforehand. */
  mechanics?(disk: Disk, own: Mechanics): Mechanics;
  /** Spawns the stream clients, and any other actors. Without it the streams have the ordinary client. */
  spawnStreams?(storage: Storage): StreamActors[];
  /** The system's own figures so far. Reading them changes nothing. */
  result(): Result;
}
