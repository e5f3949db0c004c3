import { InputError } from '../../common/errors.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { EngineName } from '../../kernel/engines.ts';
import { answerOf, type Outcome } from '../jobs/job.ts';
import type { Pool } from '../jobs/pool.ts';
import { NOTHING_DUE, type Confirmation } from '../steady/confirmation.ts';
import { changed, prepare, type Recipe } from '../trials/recipe.ts';
import type { Trial } from '../trials/trial.ts';
import { changesFor, type Candidate } from './candidates.ts';
import type { Problem } from './problem.ts';
import type { Oracle } from './search.ts';

/** What one run showed of a server. A run that could not be made has the reason. */
export type Finding =
  | { readonly kind: 'invalid'; readonly error: InputError }
  | {
      readonly kind: 'carries' | 'misses' | 'slow';
      readonly seed: number;
      readonly trial: Trial;
      /** Infinite if best-effort requests were never served, and undefined if there are none. */
      readonly responseMs: number | undefined;
    };

/**
 * Judges servers by running them. Idle threads start on what the search will probably ask next, but a run counts only
 * once it is asked for, so the search is the same with any number of threads.
 */
export class Trials implements Oracle<Candidate> {
  /** The runs that were asked for. */
  runs = 0;
  /** The first run on which each server failed. */
  readonly failures = new Map<Candidate, Finding>();
  /** The runs on fresh seeds of each server that came through them. */
  readonly confirmations = new Map<Candidate, readonly Finding[]>();
  readonly steadyRuns = new Map<Candidate, Confirmation>();
  /** How many passed the search, and failed on a fresh seed. */
  overturned = 0;
  private readonly started = new Map<Candidate, Map<number, Promise<Outcome<'trial'>>>>();

  constructor(
    private readonly problem: Problem,
    private readonly pool: Pool,
    private readonly engine: EngineName,
    private readonly onRun: (runs: number) => void = () => {},
  ) {}

  async passes(candidate: Candidate, next: readonly Candidate[]): Promise<boolean> {
    return (await this.onEvery(this.problem.seeds.search, candidate, next)) !== undefined;
  }

  async confirms(candidate: Candidate): Promise<boolean> {
    const findings = await this.onEvery(this.problem.seeds.confirm, candidate, []);
    const holds = findings !== undefined && (await this.holds(candidate, findings.at(-1)!));
    if (holds) this.confirmations.set(candidate, findings);
    else this.overturned++;
    return holds;
  }

  /** Whether a server that came through its seeds holds in the steady state too. */
  private async holds(candidate: Candidate, last: Finding): Promise<boolean> {
    const { planning, seeds, resolved } = this.problem;
    if (!planning.steady || last.kind === 'invalid') return true;
    const task = { kind: 'confirmation', maxMiss: 0 } as const;
    const job = { recipe: this.recipeFor(candidate), seed: seeds.search[0]!, engine: this.engine, task };
    const confirmation = answerOf<'confirmation'>(await this.pool.run<'confirmation'>(job));
    const { problem, requests } = confirmation;
    this.steadyRuns.set(candidate, confirmation);
    if (problem === undefined && requests === 0) throw resolved.refuse([], NOTHING_DUE);
    if (problem)
      this.failures.set(candidate, { ...last, kind: 'misses', trial: { ...last.trial, fits: false, problem } });
    return problem === undefined;
  }

  private recipeFor(candidate: Candidate): Recipe {
    const offered = candidate.family.offer.recipe;
    return { ...offered, changes: [...offered.changes, changesFor(this.problem, candidate)] };
  }

  /** Waits for runs that were started in vain, so that the pool can be closed. */
  async settle(): Promise<void> {
    await Promise.allSettled([...this.started.values()].flatMap((bySeed) => [...bySeed.values()]));
  }

  private async onEvery(
    seeds: readonly number[],
    candidate: Candidate,
    next: readonly Candidate[],
  ): Promise<Finding[] | undefined> {
    const findings: Finding[] = [];
    const { width } = this.pool;
    for (const [at, seed] of seeds.entries()) {
      const outcome = this.start(candidate, seed);
      const ahead = next.slice(0, width - 1);
      for (const other of ahead) void this.start(other, seeds[0]!);
      for (const later of seeds.slice(at + 1, at + width - ahead.length)) void this.start(candidate, later);
      const finding = await this.findingOf(candidate, seed, await outcome);
      if (finding.kind !== 'carries') return void this.failures.set(candidate, finding);
      findings.push(finding);
    }
    return findings;
  }

  private start(candidate: Candidate, seed: number): Promise<Outcome<'trial'>> {
    const bySeed = this.started.get(candidate) ?? new Map<number, Promise<Outcome<'trial'>>>();
    this.started.set(candidate, bySeed);
    if (!bySeed.has(seed)) {
      const outcome = this.pool.run<'trial'>({
        recipe: this.recipeFor(candidate),
        seed,
        engine: this.engine,
        task: { kind: 'trial', maxMiss: 0, steady: this.problem.planning.steady },
      });
      // A pool that breaks is reported by the run that is waited for.
      outcome.catch(() => {});
      bySeed.set(seed, outcome);
    }
    return bySeed.get(seed)!;
  }

  private async findingOf(candidate: Candidate, seed: number, outcome: Outcome<'trial'>): Promise<Finding> {
    if ('failure' in outcome) {
      // The scenario may name a disk that this server lacks. Any other failure must not pass for a miss.
      try {
        await prepare(changed(candidate.family.offer.draft, changesFor(this.problem, candidate), 'the plan'));
      } catch (error) {
        if (error instanceof InputError) return { kind: 'invalid', error };
        throw error;
      }
    }
    const trial = answerOf<'trial'>(outcome);
    this.onRun(++this.runs);
    const { planning, resolved } = this.problem;
    if (trial.fits && (trial.peak ?? trial).due === 0)
      throw resolved.refuse(
        ['duration'],
        'the run is too short to tell: it ends before any request is due. Lengthen it',
      );
    const { requests, responseMs: spread } = trial.result.bestEffort;
    const responseMs =
      resolved.loads.length === 0 ? undefined : requests === 0 ? Infinity : spread[planning.responseFigure];
    const isSlow = (responseMs ?? 0) * NS_PER_MS > (planning.maxResponse ?? Infinity);
    return { kind: trial.fits ? (isSlow ? 'slow' : 'carries') : 'misses', seed, trial, responseMs };
  }
}
