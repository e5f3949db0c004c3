import type { EngineName } from '../../kernel/engines.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import type { Move } from '../core/findings.ts';
import type { LiveModel, StoredModel } from '../core/model.ts';
import type { ChannelUnderTest } from './channel-model.ts';
import { LiveWorld } from './live-world.ts';
import { arrivalAt } from './moves.ts';
import { Rules } from './rules.ts';
import { TabledWorld } from './tabled-world.ts';
import { ChannelTiming, mustExpire, needsTiming } from './timing.ts';
import { TokenFolding } from './token-folding.ts';

const MAX_ENDED_REQUESTS = 6;

export class StoredChannel extends Rules<TabledWorld> implements StoredModel<ChannelState> {
  readonly timing: ChannelTiming | undefined;

  private readonly folding: TokenFolding | undefined;

  constructor(underTest: ChannelUnderTest) {
    super(new TabledWorld(underTest));
    this.folding =
      underTest.reduction === 'tight' ? new TokenFolding(this.world.network, this.world.channel) : undefined;
    this.timing = needsTiming(underTest) ? new ChannelTiming(this) : undefined;
  }

  override take(move: Move): void {
    this.timing?.beginStep();
    super.take(move);
  }

  save(): number {
    this.folding?.fold();
    return this.world.store.save();
  }

  load(state: number): void {
    this.world.store.load(state);
  }

  close(): void {
    this.world.store.close();
  }

  /** What follows a mistake in a protocol is often a very large space, and says little. */
  endsAtViolation(): boolean {
    return this.world.underTest.protocol !== undefined || this.world.readsDeadlines;
  }

  growthProblem(): string | undefined {
    const { network, accounts, underTest } = this.world;
    const ended = (accounts?.mostHeld ?? 0) - underTest.search.maxOutstanding - 1;
    return (
      network.growthProblem ??
      (ended > MAX_ENDED_REQUESTS
        ? `the charts hold ${ended} requests of one disk that have ended. Let go of them`
        : undefined)
    );
  }

  describe(): string {
    return this.world.describe();
  }
}

export class LiveChannel extends Rules<LiveWorld> implements LiveModel<ChannelState> {
  readonly arrivalAt = arrivalAt;

  constructor(underTest: ChannelUnderTest, engine: EngineName, deadlinesNs?: LiveWorld['deadlinesNs']) {
    super(new LiveWorld(underTest, engine, deadlinesNs));
  }

  describe(): string {
    return this.world.describe();
  }

  vacated(disk: number): number {
    return this.world.accounts!.vacated[disk]!;
  }

  now(): number {
    return this.world.network.events;
  }

  isFairSince(moment: number): boolean {
    const { network, underTest } = this.world;
    return !network.rulesArmedSince(moment).some((rule) => mustExpire(underTest, rule));
  }
}
