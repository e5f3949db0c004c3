import { isLater, NO_REQUEST, type Found, type MissKey, type Target } from './source.ts';

interface Candidate {
  readonly id: number;
  readonly name?: string | undefined;
  readonly issuedNs: number;
  readonly deadlineNs: number | null;
}

/** Picks a target out of the requests of a run as they go by. */
export class RequestFinder {
  private readonly target: Target;
  private best: (Found & MissKey) | undefined = undefined;

  constructor(target: Target) {
    this.target = target;
  }

  get found(): Found | undefined {
    return this.best && { id: this.best.id, issuedNs: this.best.issuedNs, doneNs: this.best.doneNs };
  }

  /** An earlier deadline than the best so far can only belong to a request in flight, so tell `unfinished` of those first. */
  get isOver(): boolean {
    return this.best?.doneNs !== undefined;
  }

  /** `isPart` marks an operation of a request that a volume manager answers for, which is no miss by itself. */
  completed(request: Candidate, nowNs: number, hasFailed = false, isPart = false): void {
    if (!isPart || 'request' in this.target) this.consider(request, hasFailed ? Infinity : nowNs, nowNs);
  }

  unfinished(request: Candidate, nowNs: number, isPart = false): void {
    if (!isPart || 'request' in this.target) this.consider(request, nowNs, undefined);
  }

  dropped(nowNs: number): void {
    if ('missAfter' in this.target)
      this.consider({ id: NO_REQUEST, issuedNs: nowNs, deadlineNs: nowNs }, Infinity, nowNs);
  }

  private consider(request: Candidate, nowNs: number, doneNs: number | undefined): void {
    const { target, best } = this;
    const deadlineNs = request.deadlineNs ?? Infinity;
    const isWanted =
      'request' in target ? request.id === target.request || request.name === target.request : deadlineNs < nowNs;
    if (!isWanted) return;
    const candidate = { id: request.id, issuedNs: request.issuedNs, deadlineNs, doneNs };
    if ('missAfter' in target && !isLater(candidate, target.missAfter)) return;
    if (best === undefined || !isLater(candidate, best)) this.best = candidate;
  }
}
