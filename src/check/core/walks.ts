import { below, randomStream, type Random } from '../../kernel/random.ts';
import { baseOf, MOVES, VARIANTS } from './choices.ts';
import type { Findings, Move, Path, Violation, WaitFinding } from './findings.ts';
import { decisiveTests, waitsAmong, type CheckTask, type LiveModel } from './model.ts';
import { WaitWatch } from './wait-watch.ts';

type WaitWitness = NonNullable<WaitFinding['witness']>;

/** Picks one of the possible moves, or ends the walk. */
type Chooser = (moves: readonly Move[]) => Move | undefined;

const MAX_WALKS_TO_SHORTEN = 400;

interface WalkFindings {
  states: number;
  violation?: Violation;
  readonly examples: Map<string, Path>;
  readonly waits: Map<string, { worst: number[]; witness?: WaitWitness }>;
}

export interface WalkTask<View> extends CheckTask<View> {
  /** The model in its initial state. */
  create(): LiveModel<View>;
  readonly walks: number;
  readonly walkSteps: number;
  readonly seed: number;
}

/** Seeded random runs of the model. What they find is real, and what they do not find may still be there. */
export function walkRandomly<View>(task: WalkTask<View>): Findings {
  const { walks } = task;
  const model = task.create();
  const noWaits = (): number[] => Array.from({ length: model.parties }, () => 0);
  const findings: WalkFindings = {
    states: 0,
    examples: new Map(),
    waits: new Map(waitsAmong(task).map(([name]) => [name, { worst: noWaits() }])),
  };
  for (let walk = 0; walk < walks; walk++) {
    task.report({ phase: 'walking', states: findings.states });
    walkOnce(
      task,
      findings,
      chooser(model, randomStream(task.seed, `walk:${walk}`), randomStream(task.seed, `variants:${walk}`)),
    );
  }
  const { states } = findings;
  shorten(task, findings, () => findings.violation?.path);
  for (const found of findings.waits.values()) shorten(task, findings, () => found.witness);
  return { ...findings, states, isComplete: false, reachedLimit: false };
}

/**
 * Starvation needs a few parties to do one thing over and over, which evenly random moves on many parties never do. So
 * each walk has its own parties that get requests, and its own weight for each move.
 */
function chooser(model: LiveModel<unknown>, random: Random, forVariants: Random): Chooser {
  const { parties } = model;
  const count = random() < 0.25 ? parties : Math.min(parties, 2 + below(random, 3));
  const busy = new Set<number>();
  while (busy.size < count) busy.add(below(random, parties));
  const weights = new Map<Move, number>();
  const weightFor = (move: Move): number => {
    if (model.arrivalAt(move) >= 0 && !busy.has(model.arrivalAt(move))) return 0;
    if (!weights.has(move)) weights.set(move, 10 ** (2 * random()));
    return weights.get(move)!;
  };
  return (moves) => {
    let left = random() * moves.reduce((sum, move) => sum + weightFor(move), 0);
    const chosen = moves.find((move) => (left -= weightFor(move)) < 0);
    return chosen === undefined ? undefined : chosen + MOVES * below(forVariants, VARIANTS);
  };
}

const length = (path: Path | undefined): number => path?.moves.length ?? Infinity;

/** A lasso says more than a long wait, and a short witness is easier to read. */
function better(known: WaitWitness | undefined, found: WaitWitness): WaitWitness {
  if (known === undefined) return found;
  if ((known.loopStart === undefined) !== (found.loopStart === undefined))
    return known.loopStart === undefined ? found : known;
  return length(found) < length(known) ? found : known;
}

/** Walks a path again with stretches left out, ever shorter ones. The search keeps any shorter path that shows the same. */
function shorten<View>(task: WalkTask<View>, findings: WalkFindings, best: () => Path | undefined): void {
  let walks = 0;
  for (let stretch = (best()?.moves.length ?? 0) >> 1; stretch >= 1; stretch >>= 1) {
    for (let start = 0; start < length(best()) && walks++ < MAX_WALKS_TO_SHORTEN;) {
      const before = best()!;
      const script = before.moves.toSpliced(start, stretch).reverse();
      walkOnce(task, findings, (moves) => {
        while (script.length > 0 && !moves.includes(baseOf(script.at(-1)!))) script.pop();
        return script.pop();
      });
      if (best() === before) start += stretch;
    }
  }
}

function walkOnce<View>(task: WalkTask<View>, findings: WalkFindings, choose: Chooser): void {
  const model = task.create();
  const { view } = model;
  const tests = decisiveTests(task);
  const watches = waitsAmong(task).flatMap(([name, wait]) =>
    Array.from({ length: model.parties }, (_, party) => ({
      watch: new WaitWatch(wait, party),
      atMost: wait.atMost,
      found: findings.waits.get(name)!,
    })),
  );
  const moves: Move[] = [];
  const fail = (cause: Omit<Violation, 'path'>): void => {
    if (moves.length < length(findings.violation?.path)) findings.violation = { path: { moves }, ...cause };
  };
  /** The states at which services started, with the number of steps taken by then. */
  const serviceStarts = new Map<string, { steps: number; moment: number }>();

  for (let started = -1; ;) {
    findings.states++;
    const broken = model.violation();
    if (broken !== undefined) return fail({ broken });
    for (const [name, isDecisive] of tests) {
      if (moves.length < length(findings.examples.get(name)) && isDecisive(view))
        findings.examples.set(name, { moves: [...moves] });
    }

    const description = started >= 0 ? model.describe() : undefined;
    const earlier = description === undefined ? undefined : serviceStarts.get(description);
    const loopStart = earlier && model.isFairSince(earlier.moment) ? earlier.steps : undefined;
    if (description !== undefined) serviceStarts.set(description, { steps: moves.length, moment: model.now() });
    for (const { watch, atMost = Infinity, found } of watches) {
      const { party } = watch;
      watch.afterStep(model, moves.length, started);
      if (started < 0) continue;
      const starves = loopStart !== undefined && watch.isPassedOverSince(loopStart);
      found.worst[party] = Math.max(found.worst[party]!, starves ? Infinity : watch.services);
      if (!starves && watch.services <= atMost) continue;
      found.witness = better(found.witness, {
        moves: [...moves],
        loopStart: starves ? loopStart : undefined,
        party,
      });
    }

    const move = moves.length < task.walkSteps ? choose(model.moves()) : undefined;
    if (move === undefined) return;
    moves.push(move);
    const wasServing = model.served() >= 0;
    try {
      model.take(move);
    } catch (error) {
      return fail({ thrown: model.violationOf(error) });
    }
    started = wasServing ? -1 : model.served();
  }
}
