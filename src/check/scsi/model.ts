import type { EngineName } from '../../kernel/engines.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import type { Move } from '../core/findings.ts';
import type { LiveModel, StoredModel } from '../core/model.ts';
import type { ChannelUnderTest } from './channel-model.ts';
import { LiveWorld } from './live-world.ts';
import { arrivalAt } from './moves.ts';
import { Rules } from './rules.ts';
import { TabledWorld } from './tabled-world.ts';
import { ChannelTiming, mustExpire } from './timing.ts';
import { TokenFolding } from './token-folding.ts';

export class StoredChannel extends Rules<TabledWorld> implements StoredModel<ChannelState> {
  /** The shipped charts have no free timer and no loop, so without a scenario their search needs none. */
  readonly timing: ChannelTiming | undefined;

  private readonly folding: TokenFolding | undefined;

  constructor(underTest: ChannelUnderTest) {
    super(new TabledWorld(underTest));
    this.folding =
      underTest.reduction === 'tight' ? new TokenFolding(this.world.network, this.world.channel) : undefined;
    this.timing = underTest.tellsRequestsApart || underTest.times.areReal ? new ChannelTiming(this) : undefined;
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

  growthProblem(): string | undefined {
    return this.world.network.growthProblem;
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
