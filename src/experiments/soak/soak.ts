import { isDeepStrictEqual } from 'node:util';
import { InputError, messageOf } from '../../common/errors.ts';
import { resolveScenario } from '../../config/resolve.ts';
import { readScenario } from '../../node/load.ts';
import { Simulation, type SimulationOptions } from '../../runtime/simulation.ts';
import { randomServer } from './random-server.ts';

/** The `xstate` engine runs this many events of each server. */
const COMPARED_EVENTS = 2500;
/** No server of this size needs so many, unless it is stuck in an instant. */
const MAX_EVENTS = 5_000_000;

export interface SoakOptions extends Pick<SimulationOptions, 'machines'> {
  /** Drive files to choose from as well. */
  readonly drives?: readonly string[] | undefined;
}

export type SoakOutcome =
  | { readonly kind: 'passed'; readonly events: number; readonly wasPromised: boolean }
  /** The keys that were drawn do not go together, and Spindle said so before the run. */
  | { readonly kind: 'refused'; readonly message: string }
  | { readonly kind: 'failed'; readonly message: string };

/** Runs one random server with the invariants checked after every exchange, and its beginning on both engines. */
export async function soakOne(seed: number, { drives, machines }: SoakOptions = {}): Promise<SoakOutcome> {
  const { scenario, isPromised } = randomServer(seed, drives);
  let hasBegun = false;
  try {
    const resolved = await resolveScenario(await readScenario(scenario));
    const compiled = new Simulation(resolved, { machines, checkInvariants: true });
    hasBegun = true;
    const reference = new Simulation(resolved, { machines, engine: 'xstate' });
    compiled.run(COMPARED_EVENTS);
    reference.run(COMPARED_EVENTS);
    if (!isDeepStrictEqual({ ...reference.result(), engine: 'compiled' }, compiled.result()))
      return { kind: 'failed', message: `the engines differ within ${COMPARED_EVENTS} events` };
    compiled.run(MAX_EVENTS);
    if (!compiled.isFinished) return { kind: 'failed', message: `the run is not over after ${MAX_EVENTS} events` };
    const { events, realtime, admission } = compiled.result();
    if (isPromised && realtime.missed > 0)
      return { kind: 'failed', message: `admitted streams missed ${realtime.missed} deadlines` };
    return { kind: 'passed', events, wasPromised: isPromised && admission!.admitted > 0 };
  } catch (error) {
    return { kind: error instanceof InputError && !hasBegun ? 'refused' : 'failed', message: messageOf(error) };
  }
}
