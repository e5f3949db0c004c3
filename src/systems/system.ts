import type { AnyStateMachine } from 'xstate';
import type { Mechanics, SchedulerInput } from '../../machines/index.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { Verdict } from '../model/admission/verdict.ts';
import type { Storage } from '../model/io/request.ts';
import type { Machines } from '../runtime/channel.ts';
import type { ActorRegistry } from '../script/event-injector.ts';

/**
 * A scheduling system that is more than an order for a queue: it brings its own schedulers, clients and admission
 * test, and runs them on the ordinary channels and disks. It throws `plan.refuse(…)` for a scenario that it cannot run.
 */
export type System = (plan: ResolvedScenario) => PlannedSystem;

interface PlannedSystem {
  /** Offers each stream of the scenario to the test, in order, without simulating: `spindle admit SCENARIO`. */
  admit(): ScenarioVerdict;
  /** The state of one run. */
  start(kernel: Kernel, machines: Machines): RunningSystem;
}

/** A refusal is that of the first stream that was turned away. */
export type ScenarioVerdict = Verdict & {
  readonly test: string;
  readonly streams: { readonly offered: number; readonly admitted: number };
  /** The system's own figures, as labelled rows for the terminal. */
  readonly rows: string[][];
};

export interface RunningSystem {
  /**
   * The chart that takes the place of the plain scheduler on one disk, and its input. It must treat REQUEST, COMPLETED,
   * the batches and RESET, emit `issued` and `completed`, and have `ioQueue.size` and `outstanding` in its context.
   */
  scheduler(diskIndex: number, wiring: Omit<SchedulerInput, 'ioQueue'>): { machine: AnyStateMachine; input: unknown };
  /** For a system that must know an access's time beforehand. */
  mechanics?(diskIndex: number, own: Mechanics): Mechanics;
  /** Spawns the stream clients, and any other actors. */
  spawnStreams(storage: Storage): ActorRegistry['groups'];
  /** The system's own figures so far. Reading them changes nothing. */
  result(): object;
}
