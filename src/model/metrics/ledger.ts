import { InputError, SimulationError } from '../../common/errors.ts';
import { grouped } from '../../common/printable.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Operation } from '../io/operation.ts';
import type { LogicalRequest } from '../io/request.ts';

export const MAX_BACKLOG = 1_000_000;

const ENDS_ONCE = 'every request ends once';

/**
 * The operations and the logical requests in flight, and the one place that knows when a request has ended: with its
 * last operation on a plain layout, or when its volume manager says so. It holds that each ends once, that a request
 * does not end before its operations, and that an operation's bytes cross the bus once.
 */
export class Ledger {
  readonly operations: Operation[] = [];
  private readonly managed = new Set<LogicalRequest>();
  private readonly listeners: ((request: LogicalRequest) => void)[] = [];
  private readonly clock: Clock;
  private readonly source: string;

  /** `source` names the scenario in the message about overload. */
  constructor(clock: Clock, source: string) {
    this.clock = clock;
    this.source = source;
  }

  /** The logical requests in flight. It takes time in proportion to their operations. */
  get requests(): LogicalRequest[] {
    const requests = new Set(this.managed);
    for (const { parent } of this.operations) if (parent !== undefined) requests.add(parent);
    return [...requests];
  }

  onRequestEnded(listener: (request: LogicalRequest) => void): void {
    this.listeners.push(listener);
  }

  open(operation: Operation): void {
    if (operation.ledgerSlot >= 0) this.violate(ENDS_ONCE, operation, 'was issued twice');
    if (operation.parent?.hasEnded) this.violate(ENDS_ONCE, operation.parent, 'has an operation after its end');
    if (this.operations.length === MAX_BACKLOG) throw this.overloaded();
    operation.ledgerSlot = this.operations.push(operation) - 1;
  }

  transfer(operation: Operation): void {
    operation.bytesTransferred += operation.bytes;
  }

  close(operation: Operation, hasFailed: boolean): void {
    const { ledgerSlot, bytes, bytesTransferred, parent } = operation;
    if (ledgerSlot < 0) this.violate(ENDS_ONCE, operation, 'ended while not in flight');
    // An operation may fail before its data has moved, or after.
    if (bytesTransferred !== bytes && !(hasFailed && bytesTransferred === 0))
      this.violate('bytes conserved', operation, `moved ${bytesTransferred} of its ${bytes} bytes`);
    const last = this.operations.pop()!;
    if (last !== operation) (this.operations[ledgerSlot] = last).ledgerSlot = ledgerSlot;
    operation.ledgerSlot = -1;
    if (parent === undefined) return;
    parent.lastDisk = operation.diskIndex;
    parent.endPiece(hasFailed);
    if (parent.isManaged || parent.unfinishedOperations > 0) return;
    if (parent.unmappedBytes > 0)
      this.violate('bytes conserved', parent, `has no operation for ${parent.unmappedBytes} of its bytes`);
    this.finish(parent);
  }

  /** A volume manager has taken the request. */
  beginRequest(request: LogicalRequest): void {
    if (request.hasEnded || this.managed.has(request)) this.violate(ENDS_ONCE, request, 'began twice');
    if (this.managed.size === MAX_BACKLOG) throw this.overloaded();
    this.managed.add(request);
  }

  endRequest(request: LogicalRequest, hasFailed: boolean): void {
    if (!this.managed.delete(request)) this.violate(ENDS_ONCE, request, 'ended while not in flight');
    if (request.unfinishedOperations > 0)
      this.violate(
        'a request outlasts its operations',
        request,
        `ended with ${request.unfinishedOperations} of them unfinished`,
      );
    request.hasFailed = hasFailed;
    this.finish(request);
  }

  private finish(request: LogicalRequest): void {
    request.hasEnded = true;
    for (let index = 0; index < this.listeners.length; index++) this.listeners[index]!(request);
  }

  private overloaded(): InputError {
    return new InputError(
      `${this.source}: the server is overloaded: after ${(this.clock.nowNs / NS_PER_S).toFixed(3)} s of virtual time ` +
        `the backlog passed the limit of ${grouped(MAX_BACKLOG)} unfinished requests. ` +
        'Lower the load, add disks or shorten the duration.',
    );
  }

  private violate(invariant: string, { id }: { readonly id: number }, problem: string): never {
    throw new SimulationError(`invariant "${invariant}" is broken: request ${id} ${problem}`, this.clock.nowNs);
  }
}
