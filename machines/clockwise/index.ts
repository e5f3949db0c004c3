export { backgroundEdfScheduler, lstScheduler, periodicServerScheduler } from './compared-schedulers.ts';
export { deltaLScheduler } from './delta-l-scheduler.ts';
export type { DeadlineQueues, DispatcherContext, DispatcherInput } from './dispatcher.ts';
export { reservingStream, type Reservation, type ReservingContext, type ReservingInput } from './reserving-stream.ts';
export type { DiskTask } from './vocabulary.ts';
