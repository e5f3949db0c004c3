import { messageOf } from '../../common/errors.ts';
import { below, randomStream, type Random } from '../../kernel/random.ts';
import { decisiveTests, waitsAmong, type CheckTask } from '../scsi/job.ts';
import { LiveWorld } from '../scsi/live-world.ts';
import { arrivalAt, Rules, type Move } from '../scsi/rules.ts';
import type { Findings, Path, Violation, WaitFinding } from './findings.ts';
import { WaitWatch } from './wait-watch.ts';

type WaitWitness = NonNullable<WaitFinding['witness']>;

/** Picks one of the possible choices, or ends the walk. */
type Chooser = (moves: readonly Move[]) => Move | undefined;

const MAX_WALKS_TO_SHORTEN = 400;

interface WalkFindings {
  states: number;
  violation?: Violation;
  readonly examples: Map<string, Path>;
  readonly waits: Map<string, { worst: number[]; witness?: WaitWitness }>;
}

/** Seeded random runs of the model. What they find is real, and what they do not find may still be there. */
export function walkRandomly(task: CheckTask, walks: number): Findings {
  const noWaits = (): number[] => Array.from({ length: task.search.disks }, () => 0);
  const findings: WalkFindings = {
    states: 0,
    examples: new Map(),
    waits: new Map(waitsAmong(task).map(([name]) => [name, { worst: noWaits() }])),
  };
  for (let walk = 0; walk < walks; walk++) {
    task.report({ phase: 'walking', states: findings.states });
    walkOnce(task, findings, chooser(task.search.disks, randomStream(task.search.seed, `walk:${walk}`)));
  }
  const { states } = findings;
  shorten(task, findings, () => findings.violation?.path);
  for (const found of findings.waits.values()) shorten(task, findings, () => found.witness);
  return { ...findings, states, isComplete: false, reachedLimit: false };
}

/**
 * Starvation needs a few disks to do one thing over and over, which evenly random choices on many disks never do. So
 * each walk has its own disks that get requests, and its own liking for each choice.
 */
function chooser(disks: number, random: Random): Chooser {
  const count = random() < 0.25 ? disks : Math.min(disks, 2 + below(random, 3));
  const busy = new Set<number>();
  while (busy.size < count) busy.add(below(random, disks));
  const likings = new Map<Move, number>();
  const likingFor = (move: Move): number => {
    if (arrivalAt(move) >= 0 && !busy.has(arrivalAt(move))) return 0;
    if (!likings.has(move)) likings.set(move, 10 ** (2 * random()));
    return likings.get(move)!;
  };
  return (moves) => {
    let left = random() * moves.reduce((sum, move) => sum + likingFor(move), 0);
    return moves.find((move) => (left -= likingFor(move)) < 0);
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

/** Walks a path again with stretches left out, ever shorter ones. The hunt keeps any shorter path that shows the same. */
function shorten(task: CheckTask, findings: WalkFindings, best: () => Path | undefined): void {
  let walks = 0;
  for (let stretch = (best()?.moves.length ?? 0) >> 1; stretch >= 1; stretch >>= 1) {
    for (let start = 0; start < length(best()) && walks++ < MAX_WALKS_TO_SHORTEN;) {
      const before = best()!;
      const script = before.moves.toSpliced(start, stretch).reverse();
      walkOnce(task, findings, (moves) => {
        while (script.length > 0 && !moves.includes(script.at(-1)!)) script.pop();
        return script.pop();
      });
      if (best() === before) start += stretch;
    }
  }
}

function walkOnce(task: CheckTask, findings: WalkFindings, choose: Chooser): void {
  const world = new LiveWorld('compiled', task.machines, task.search);
  const { channel } = world.model;
  const rules = new Rules(world, task.search, task.isReduced);
  const tests = decisiveTests(task);
  const watches = waitsAmong(task).flatMap(([name, wait]) =>
    channel.disks.map((_, disk) => ({
      watch: new WaitWatch(wait, disk),
      atMost: wait.atMost,
      found: findings.waits.get(name)!,
    })),
  );
  const moves: Move[] = [];
  const fail = (cause: Omit<Violation, 'path'>): void => {
    if (moves.length < length(findings.violation?.path)) findings.violation = { path: { moves }, ...cause };
  };
  /** The states at which transfers started, with the number of steps taken by then. */
  const transferStarts = new Map<string, number>();

  for (let started = -1; ;) {
    findings.states++;
    const broken = rules.violation();
    if (broken !== undefined) return fail({ broken });
    for (const [name, isDecisive] of tests) {
      if (moves.length < length(findings.examples.get(name)) && isDecisive(channel))
        findings.examples.set(name, { moves: [...moves] });
    }

    const description = started >= 0 ? world.describe() : undefined;
    const loopStart = description === undefined ? undefined : transferStarts.get(description);
    if (description !== undefined) transferStarts.set(description, moves.length);
    for (const { watch, atMost = Infinity, found } of watches) {
      const { disk } = watch;
      watch.afterStep(channel, moves.length, started);
      if (started < 0) continue;
      const starves = loopStart !== undefined && watch.isPassedOverSince(loopStart);
      found.worst[disk] = Math.max(found.worst[disk]!, starves ? Infinity : watch.transfers);
      if (!starves && watch.transfers <= atMost) continue;
      found.witness = better(found.witness, {
        moves: [...moves],
        loopStart: starves ? loopStart : undefined,
        disk,
      });
    }

    const move = moves.length < task.search.walkSteps ? choose(rules.moves()) : undefined;
    if (move === undefined) return;
    moves.push(move);
    const wasTransferring = rules.transferringDisk() >= 0;
    try {
      rules.take(move);
    } catch (error) {
      return fail({ thrown: messageOf(error instanceof Error ? (error.cause ?? error) : error) });
    }
    started = wasTransferring ? -1 : rules.transferringDisk();
  }
}
