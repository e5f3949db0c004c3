// All that `spindle-sim` exports.
export type { CheckOptions, OwnCheckOptions } from './check/scsi/task.ts';
export { checkArray, type ArrayCheckOptions, type ArrayCheckResult } from './check/array/check.ts';
export { check } from './check/scsi/check.ts';
export type { CheckResult, Story, Verdict } from './check/scsi/result.ts';
export { always, boundedWait, sometimes, type Property } from './check/scsi/properties.ts';
export { InputError, SimulationError } from './common/errors.ts';
export type { Spread } from './model/metrics/histogram.ts';
export type { ChannelState, DiskState } from './model/metrics/invariants.ts';
export { admit, type AdmitResult } from './experiments/admit/admit.ts';
export type { Machines } from './systems/index.ts';
export { defineScenario, type Scenario } from './config/schema.ts';
export { createSimulation, simulate } from './node/simulate.ts';
export { type RunResult, type Simulation, type SimulationOptions } from './runtime/simulation.ts';
export type { Action } from './script/actions.ts';
export type { Controls, SimulationEvent } from './script/controls.ts';
export type { Expectation } from './script/expectation.ts';
export { byActor, byType, during, misses, ns, perWindow, type Miss } from './script/operators.ts';
export {
  defineProtocol,
  type HostEvent,
  type OwnProtocol,
  type ProtocolEvent,
  type ProtocolInput,
} from './script/parts/own-protocol.ts';
export { parameter } from './script/parts/parameter.ts';
export {
  definePolicy,
  type OwnArrivals,
  type OwnDrive,
  type OwnPlacement,
  type OwnPolicy,
} from './script/parts/parts.ts';
export { compare, type Comparison } from './experiments/compare.ts';
export type { DiskRequest } from './model/io/operation.ts';
export { capacity, type Capacity, type CapacityOptions } from './experiments/capacity.ts';
export { createPool } from './experiments/jobs/create-pool.ts';
export type { Pool } from './experiments/jobs/pool.ts';
export { summaryOf, type StudyResult } from './experiments/sweep/results.ts';
export type { RunStudyOptions } from './experiments/sweep/run-study.ts';
export { runStudy } from './ui/report/run-study.ts';
export type { StudyFile } from './experiments/sweep/study-schema.ts';
export { readStudy, type Study } from './experiments/sweep/study.ts';
export { Volume, type Partition } from './systems/clockwise/volume.ts';
export { planServer, type PlanOptions, type ServerPlan } from './experiments/plan/planner.ts';
export { calibrate, type CalibrateOptions, type Calibration } from './experiments/calibrate/calibrate.ts';
