export type { FileSystem, Hysteresis, NonRealTimeQueues, SessionNews } from './scheduler-ports.ts';
export { cmfsScheduler, type CmfsSchedulerContext, type CmfsSchedulerInput } from './scheduler.ts';
export { cmfsSession, type CmfsSessionContext, type CmfsSessionInput } from './session.ts';
export type { Fifo, SessionClient } from './session-ports.ts';
export type { ServiceClass } from './vocabulary.ts';
