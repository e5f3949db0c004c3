/** Bad input, or a stated limit passed. The message names the place, the cause and the remedy. Exit status 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** Something that must never happen did: a broken invariant, or an action that threw. Exit status 70. */
export class SimulationError extends Error {
  override readonly name: string = 'SimulationError';
  readonly timeNs: number;

  constructor(problem: string, timeNs: number, options?: ErrorOptions) {
    super(`${problem}, at ${timeNs / 1e6} ms of virtual time`, options);
    this.timeNs = timeNs;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
