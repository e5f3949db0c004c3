import { messageOf } from '../errors.ts';
import { below, randomStream, type Random } from '../kernel/random.ts';
import type { Findings, Path, Violation, WaitFinding } from './findings.ts';
import { decisiveTests, waitsAmong, type Job } from './job.ts';
import { LiveWorld } from './live-world.ts';
import { arrivalAt, Rules, type Choice } from './rules.ts';
import { WaitWatch } from './wait-watch.ts';

type Witness = NonNullable<WaitFinding['witness']>;

/** Picks one of the possible choices, or ends the walk. */
type Chooser = (choices: readonly Choice[]) => Choice | undefined;

const MAX_WALKS_TO_SHORTEN = 400;

interface Hunt {
  states: number;
  violation?: Violation;
  readonly examples: Map<string, Path>;
  readonly waits: Map<string, { worst: number[]; witness?: Witness }>;
}

/** Seeded random runs of the model. What they find is real, and what they do not find may still be there. */
export function walkRandomly(job: Job, walks: number): Findings {
  const noWaits = (): number[] => Array.from({ length: job.search.disks }, () => 0);
  const hunt: Hunt = {
    states: 0,
    examples: new Map(),
    waits: new Map(waitsAmong(job).map(([name]) => [name, { worst: noWaits() }])),
  };
  for (let walk = 0; walk < walks; walk++) {
    job.report({ phase: 'walking', states: hunt.states });
    walkOnce(job, hunt, chooser(job.search.disks, randomStream(job.search.seed, `walk:${walk}`)));
  }
  const { states } = hunt;
  shorten(job, hunt, () => hunt.violation?.path);
  for (const found of hunt.waits.values()) shorten(job, hunt, () => found.witness);
  return { ...hunt, states, isComplete: false, reachedLimit: false };
}

/**
 * Starvation needs a few disks to do one thing over and over, which evenly random choices on many disks never do. So
 * each walk has its own disks that get requests, and its own liking for each choice.
 */
function chooser(disks: number, random: Random): Chooser {
  const count = random() < 0.25 ? disks : Math.min(disks, 2 + below(random, 3));
  const busy = new Set<number>();
  while (busy.size < count) busy.add(below(random, disks));
  const likings = new Map<Choice, number>();
  const likingFor = (choice: Choice): number => {
    if (arrivalAt(choice) >= 0 && !busy.has(arrivalAt(choice))) return 0;
    if (!likings.has(choice)) likings.set(choice, 10 ** (2 * random()));
    return likings.get(choice)!;
  };
  return (choices) => {
    let left = random() * choices.reduce((sum, choice) => sum + likingFor(choice), 0);
    return choices.find((choice) => (left -= likingFor(choice)) < 0);
  };
}

const length = (path: Path | undefined): number => path?.choices.length ?? Infinity;

/** A lasso says more than a long wait, and a short witness is easier to read. */
function better(known: Witness | undefined, found: Witness): Witness {
  if (known === undefined) return found;
  if ((known.loopStart === undefined) !== (found.loopStart === undefined))
    return known.loopStart === undefined ? found : known;
  return length(found) < length(known) ? found : known;
}

/** Walks a path again with stretches left out, ever shorter ones. The hunt keeps any shorter path that shows the same. */
function shorten(job: Job, hunt: Hunt, best: () => Path | undefined): void {
  let walks = 0;
  for (let stretch = (best()?.choices.length ?? 0) >> 1; stretch >= 1; stretch >>= 1) {
    for (let start = 0; start < length(best()) && walks++ < MAX_WALKS_TO_SHORTEN;) {
      const before = best()!;
      const script = before.choices.toSpliced(start, stretch).reverse();
      walkOnce(job, hunt, (choices) => {
        while (script.length > 0 && !choices.includes(script.at(-1)!)) script.pop();
        return script.pop();
      });
      if (best() === before) start += stretch;
    }
  }
}

function walkOnce(job: Job, hunt: Hunt, choose: Chooser): void {
  const world = new LiveWorld('compiled', job.machines, job.search);
  const { channel } = world.model;
  const rules = new Rules(world, job.search, job.isReduced);
  const tests = decisiveTests(job);
  const watches = waitsAmong(job).flatMap(([name, wait]) =>
    channel.disks.map((_, disk) => ({
      watch: new WaitWatch(wait, disk),
      atMost: wait.atMost,
      found: hunt.waits.get(name)!,
    })),
  );
  const choices: Choice[] = [];
  const fail = (cause: Omit<Violation, 'path'>): void => {
    if (choices.length < length(hunt.violation?.path)) hunt.violation = { path: { choices }, ...cause };
  };
  /** The states at which transfers started, with the number of steps taken by then. */
  const transferStarts = new Map<string, number>();

  for (let started = -1; ;) {
    hunt.states++;
    const broken = rules.violation();
    if (broken !== undefined) return fail({ broken });
    for (const [name, isDecisive] of tests) {
      if (choices.length < length(hunt.examples.get(name)) && isDecisive(channel))
        hunt.examples.set(name, { choices: [...choices] });
    }

    const description = started >= 0 ? world.describe() : undefined;
    const loopStart = description === undefined ? undefined : transferStarts.get(description);
    if (description !== undefined) transferStarts.set(description, choices.length);
    for (const { watch, atMost = Infinity, found } of watches) {
      const { disk } = watch;
      watch.afterStep(channel, choices.length, started);
      if (started < 0) continue;
      const starves = loopStart !== undefined && watch.isPassedOverSince(loopStart);
      found.worst[disk] = Math.max(found.worst[disk]!, starves ? Infinity : watch.transfers);
      if (!starves && watch.transfers <= atMost) continue;
      found.witness = better(found.witness, {
        choices: [...choices],
        loopStart: starves ? loopStart : undefined,
        disk,
      });
    }

    const choice = choices.length < job.search.walkSteps ? choose(rules.choices()) : undefined;
    if (choice === undefined) return;
    choices.push(choice);
    const wasTransferring = rules.transferringDisk() >= 0;
    try {
      rules.take(choice);
    } catch (error) {
      return fail({ thrown: messageOf(error instanceof Error ? (error.cause ?? error) : error) });
    }
    started = wasTransferring ? -1 : rules.transferringDisk();
  }
}
