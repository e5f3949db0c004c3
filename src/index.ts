export { InputError, SimulationError } from './errors.ts';
export type { Spread } from './metrics/histogram.ts';
export type { ChannelState, DiskState } from './metrics/invariants.ts';
export type { Machines } from './scenario/channel.ts';
export { defineScenario, type Scenario } from './scenario/schema.ts';
export {
  createSimulation,
  simulate,
  type RunResult,
  type Simulation,
  type SimulationEvent,
  type SimulationOptions,
} from './scenario/simulation.ts';
export type { DiskRequest } from './workloads/request.ts';
export { check, type CheckOptions, type CheckResult, type Story, type Verdict } from './check/check.ts';
export { always, boundedWait, sometimes, type Property } from './check/properties.ts';
