import { SimulationError } from '../errors.ts';
import type { Path } from './findings.ts';
import type { Job } from './job.ts';
import { LiveWorld } from './live-world.ts';
import type { WaitProperty } from './properties.ts';
import { Rules } from './rules.ts';
import { Narrator } from './story.ts';
import { WaitWatch } from './wait-watch.ts';

/** What a path is said to show. A replay that does not show it is a bug. */
export type Claim =
  | { readonly kind: 'unsafe'; readonly broken: string }
  | { readonly kind: 'throws' }
  | { readonly kind: 'reaches'; readonly test: (world: LiveWorld) => boolean }
  | { readonly kind: 'waits'; readonly wait: WaitProperty; readonly disk: number };

interface StoryLine {
  /** The number of the step's first event. */
  readonly sequence: number;
  readonly text: string;
}

/** One path, played on the reference engine with the simulator's kernel, apart from the tables that found it. */
export class Replay {
  readonly world: LiveWorld;
  private readonly rules: Rules;
  private readonly path: Path;
  private readonly claim: Claim;

  constructor(job: Job, path: Path, claim: Claim) {
    this.world = new LiveWorld('xstate', job.machines, job.search);
    this.rules = new Rules(this.world, job.search, job.isReduced);
    this.path = path;
    this.claim = claim;
  }

  /** One line for each choice. */
  tell(): StoryLine[] {
    const narrator = new Narrator(this.world.model.channel);
    const lines: { sequence: number; sentences: string[] }[] = [];
    this.world.watch((step) => {
      const sentence = narrator.sentenceFor(step);
      if (sentence !== undefined) lines.at(-1)!.sentences.push(sentence);
    });
    this.play(() => lines.push({ sequence: this.world.events + 1, sentences: [] }));
    // The only steps with nothing else to say are the host's own.
    return lines.map(({ sequence, sentences }) => ({
      sequence,
      text: sentences.join(' ') || 'The host takes its turn.',
    }));
  }

  play(beforeChoice?: () => void): void {
    const { world, rules, path, claim } = this;
    const watch = claim.kind === 'waits' ? new WaitWatch(claim.wait, claim.disk) : undefined;
    watch?.afterStep(world.model.channel, 0, -1);
    let loopState: string | undefined;
    for (const [index, choice] of path.choices.entries()) {
      if (index === path.loopStart) loopState = world.describe();
      this.require(rules.choices().includes(choice), `step ${index + 1} is not possible`);
      beforeChoice?.();
      const wasTransferring = rules.transferringDisk() >= 0;
      try {
        rules.take(choice);
      } catch (error) {
        if (claim.kind === 'throws' && index === path.choices.length - 1) return;
        throw error;
      }
      watch?.afterStep(world.model.channel, index + 1, wasTransferring ? -1 : rules.transferringDisk());
    }
    this.require(loopState === undefined || loopState === world.describe(), 'its loop does not close');
    this.require(this.showsClaim(watch), 'it does not end as claimed');
  }

  private showsClaim(watch: WaitWatch | undefined): boolean {
    const { claim, path } = this;
    switch (claim.kind) {
      case 'unsafe':
        return this.rules.violation() === claim.broken;
      case 'throws':
        return false;
      case 'reaches':
        return claim.test(this.world);
      case 'waits':
        return path.loopStart === undefined
          ? watch!.transfers > claim.wait.atMost!
          : watch!.isPassedOverSince(path.loopStart);
    }
  }

  private require(holds: boolean, problem: string): void {
    if (!holds)
      throw new SimulationError(`a counterexample does not replay on the xstate engine: ${problem}`, this.world.nowNs);
  }
}
