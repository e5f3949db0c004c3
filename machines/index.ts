export {
  backgroundClient,
  type Arrivals,
  type BackgroundContext,
  type BackgroundInput,
} from './clients/background-client.ts';
export type { Arbitration, Slots, Turns } from './scsi/turns.ts';
export { diskController, type ControllerContext, type ControllerInput } from './drive/controller.ts';
export { diskMechanism, type Mechanics, type MechanismContext, type MechanismInput } from './drive/mechanism.ts';
export { flashMemory, type FlashContext } from './drive/flash.ts';
export type {
  Cache,
  Electronics,
  Firmware,
  Overlap,
  ParallelMedia,
  QueuedCommand,
  QueueRules,
  TargetTiming,
} from './drive/ports.ts';
export type { Access, AdapterContext, AdapterInput } from './host/adapter-context.ts';
export { hostAdapter } from './host/adapter.ts';
export { immediateServer, type ImmediateServerContext, type ImmediateServerInput } from './host/immediate-server.ts';
export { quotaGate, type QuotaContext, type QuotaInput } from './host/quota-gate.ts';
export { readToken, type TokenContext, type TokenInput } from './host/read-token.ts';
export { scheduler, type RequestQueue, type SchedulerContext, type SchedulerInput } from './host/scheduler.ts';
export { scsiBus, type BusContext, type BusInput, type BusTiming } from './scsi/bus.ts';
export { streamClient, type StreamContext, type StreamInput, type Viewer } from './clients/stream-client.ts';
export type { Command, Notice, Peer, Request, SpindleEvent } from './vocabulary.ts';
export * from './clockwise/index.ts';
export * from './cmfs/index.ts';
export * from './rt-opt/index.ts';
export * from './array/index.ts';
export { camera, type CameraContext, type CameraInput, type Segments } from './clients/camera.ts';
export { hostCache, type CachedBlocks, type HostCacheContext, type HostCacheInput } from './host/cache.ts';
