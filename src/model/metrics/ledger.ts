import { InputError, SimulationError } from '../../common/errors.ts';
import { grouped } from '../../common/printable.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { TrackedRequest } from '../io/request.ts';

export const MAX_BACKLOG = 1_000_000;

/** The requests in flight. It holds two invariants: every request ends once, and its bytes cross the bus once. */
export class Ledger {
  readonly inFlight: TrackedRequest[] = [];
  private readonly clock: Clock;
  private readonly source: string;

  /** `source` names the scenario in the message about overload. */
  constructor(clock: Clock, source: string) {
    this.clock = clock;
    this.source = source;
  }

  open(request: TrackedRequest): void {
    if (request.ledgerSlot >= 0) this.violate('every request ends once', request, 'was issued twice');
    if (this.inFlight.length === MAX_BACKLOG) {
      throw new InputError(
        `${this.source}: the server is overloaded: after ${(this.clock.nowNs / NS_PER_S).toFixed(3)} s of virtual time ` +
          `the backlog passed the limit of ${grouped(MAX_BACKLOG)} unfinished requests. ` +
          'Lower the load, add disks or shorten the duration.',
      );
    }
    request.ledgerSlot = this.inFlight.push(request) - 1;
  }

  transfer(request: TrackedRequest): void {
    request.bytesTransferred += request.bytes;
  }

  close(request: TrackedRequest, hasFailed: boolean): void {
    if (request.ledgerSlot < 0) this.violate('every request ends once', request, 'ended while not in flight');
    // A request may fail before its data has moved, or after.
    if (request.bytesTransferred !== request.bytes && !(hasFailed && request.bytesTransferred === 0)) {
      this.violate('bytes conserved', request, `moved ${request.bytesTransferred} of its ${request.bytes} bytes`);
    }
    const last = this.inFlight.pop()!;
    if (last !== request) (this.inFlight[request.ledgerSlot] = last).ledgerSlot = request.ledgerSlot;
    request.ledgerSlot = -1;
  }

  private violate(invariant: string, { id }: TrackedRequest, problem: string): never {
    throw new SimulationError(`invariant "${invariant}" is broken: request ${id} ${problem}`, this.clock.nowNs);
  }
}
