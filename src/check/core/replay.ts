import { SimulationError } from '../../common/errors.ts';
import type { CheckTask } from '../scsi/job.ts';
import { LiveWorld } from '../scsi/live-world.ts';
import type { WaitProperty } from '../scsi/properties.ts';
import { Rules } from '../scsi/rules.ts';
import { Narrator } from '../scsi/story.ts';
import type { Path } from './findings.ts';
import { WaitWatch } from './wait-watch.ts';

/** What a path is said to show. A replay that does not show it is a bug. */
export type ExpectedEnd =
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
  private readonly expected: ExpectedEnd;

  constructor(task: CheckTask, path: Path, expected: ExpectedEnd) {
    this.world = new LiveWorld('xstate', task.machines, task.search);
    this.rules = new Rules(this.world, task.search, task.isReduced);
    this.path = path;
    this.expected = expected;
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

  play(beforeMove?: () => void): void {
    const { world, rules, path, expected } = this;
    const watch = expected.kind === 'waits' ? new WaitWatch(expected.wait, expected.disk) : undefined;
    watch?.afterStep(world.model.channel, 0, -1);
    let loopState: string | undefined;
    for (const [index, move] of path.moves.entries()) {
      if (index === path.loopStart) loopState = world.describe();
      this.require(rules.moves().includes(move), `step ${index + 1} is not possible`);
      beforeMove?.();
      const wasTransferring = rules.transferringDisk() >= 0;
      try {
        rules.take(move);
      } catch (error) {
        if (expected.kind === 'throws' && index === path.moves.length - 1) return;
        throw error;
      }
      watch?.afterStep(world.model.channel, index + 1, wasTransferring ? -1 : rules.transferringDisk());
    }
    this.require(loopState === undefined || loopState === world.describe(), 'its loop does not close');
    this.require(this.endsAsExpected(watch), 'it does not end as claimed');
  }

  private endsAsExpected(watch: WaitWatch | undefined): boolean {
    const { expected, path } = this;
    switch (expected.kind) {
      case 'unsafe':
        return this.rules.violation() === expected.broken;
      case 'throws':
        return false;
      case 'reaches':
        return expected.test(this.world);
      case 'waits':
        return path.loopStart === undefined
          ? watch!.transfers > expected.wait.atMost!
          : watch!.isPassedOverSince(path.loopStart);
    }
  }

  private require(holds: boolean, problem: string): void {
    if (!holds)
      throw new SimulationError(`a counterexample does not replay on the xstate engine: ${problem}`, this.world.nowNs);
  }
}
