export { backgroundClient, type Arrivals, type BackgroundContext, type BackgroundInput } from './background-client.ts';
export { diskController, type ControllerContext, type ControllerInput } from './disk-controller.ts';
export { diskMechanism, type Mechanics, type MechanismContext, type MechanismInput } from './disk-mechanism.ts';
export { hostAdapter, type Access, type AdapterContext, type AdapterInput } from './host-adapter.ts';
export { readToken, type TokenContext, type TokenInput } from './read-token.ts';
export { scheduler, type RequestQueue, type SchedulerContext, type SchedulerInput } from './scheduler.ts';
export { scsiBus, type BusContext, type BusInput, type BusTiming } from './scsi-bus.ts';
export { streamClient, type StreamContext, type StreamInput, type Viewer } from './stream-client.ts';
export type { Command, Notice, Peer, Request, SpindleEvent } from './vocabulary.ts';
