import { below, randomStream, type Random } from '../../kernel/random.ts';

/** The choices that make one random server. */
export class Dice {
  private readonly random: Random;

  constructor(seed: number) {
    this.random = randomStream(seed, 'soak');
  }

  /** Naming a value twice makes it twice as likely. */
  of<const Value>(...values: readonly Value[]): Value {
    return values[below(this.random, values.length)]!;
  }

  /** Both ends included. */
  from(min: number, max: number): number {
    return min + below(this.random, max - min + 1);
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  some<Value>(min: number, max: number, draw: () => Value): Value[] {
    return Array.from({ length: this.from(min, max) }, draw);
  }
}
