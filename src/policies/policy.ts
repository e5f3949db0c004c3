import type { z } from 'zod';
import type { Drive, Extent } from '../drives/drive.ts';
import type { Clock } from '../kernel/kernel.ts';

/** What a policy knows of a request. */
export interface Queued extends Extent {
  /** Rises in order of arrival. */
  readonly id: number;
  /** Infinite for best-effort work. */
  readonly deadlineNs: number;
}

export interface PolicyQueue {
  readonly size: number;
  add(request: Queued): void;
  /** Removes and returns the request to serve now. It is never called on an empty queue. */
  next(): Queued;
}

export interface DiskView {
  readonly clock: Clock;
  readonly drive: Drive;
  readonly startCylinder: number;
}

/** The host does not see the arm, so a policy takes it to be at the last request that it sent, or where it started. */
export interface Policy<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly summary: string;
  /** The policy's own keys under `scheduler`. */
  readonly parameters: Shape;
  createQueue(disk: DiskView, parameters: z.output<z.ZodObject<Shape>>): PolicyQueue;
}

export const shippedPolicy = <Shape extends z.ZodRawShape>(policy: Policy<Shape>): Policy<Shape> => policy;
