const MANY_ACTORS = 1000;

/** The one API of Node that a run uses, where there is one. It changes no result. */
interface NodeGlobals {
  readonly process?: { getBuiltinModule?(name: 'node:v8'): { setFlagsFromString(flags: string): void } };
}

let isPrepared = false;

/**
 * As a large server starts, most of its events are in flight at once. V8 takes that for a sign that such objects live
 * long, and from then on makes them in its old generation, where the dead ones keep their requests alive. The flag that
 * stops this holds for the whole process, so a small server leaves it alone.
 */
export function prepareHeap(actors: number): void {
  if (isPrepared || actors < MANY_ACTORS) return;
  isPrepared = true;
  (globalThis as NodeGlobals).process
    ?.getBuiltinModule?.('node:v8')
    .setFlagsFromString('--no-allocation-site-pretenuring');
}
