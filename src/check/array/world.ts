import type { ArrayPeer } from '../../../machines/array/vocabulary.ts';
import { InputError, messageOf } from '../../common/errors.ts';
import type { ActorState, Address } from '../../kernel/actor.ts';
import { addressOf, peer, spawnAs } from '../../model/actors/actors.ts';
import { arrayAddresses, spawnArray, type ArrayActors, type ArrayCharts } from '../../model/array/actors.ts';
import { Geometry, LEAST_MEMBERS, ROW_BYTES, ROW_SECTORS, type Level } from '../../model/array/geometry.ts';
import type { Move } from '../core/findings.ts';
import type { Model } from '../core/model.ts';
import { firstFreeTimer, type Network, type NetworkRules } from '../core/network.ts';
import {
  ENVIRONMENT,
  environment,
  type Allowance,
  type EnvironmentContext,
  type EnvironmentEvent,
} from './environment.ts';
import { PRESSURES, smallPorts, type Pressure } from './ports.ts';

/** Of each member. */
export const ROWS = 2;

export interface SmallArray extends Allowance {
  readonly level: Exclude<Level, 'raid0'>;
  readonly clients: number;
  readonly cacheRows: number;
  readonly charts: ArrayCharts;
}

export interface ArrayState extends ArrayActors {
  readonly environment: ActorState<EnvironmentContext>;
}

/** What may happen next: an event for the environment, or the end of a timer. */
export type Happening = EnvironmentEvent | { readonly type: 'TIMER'; readonly actor: 'stripeCache' | 'resync' };

export const positionOf = (move: Move): number => Math.floor(move / PRESSURES.length);

export const geometryOf = (level: Level): Geometry =>
  new Geometry(level, level === 'raid10' ? 4 : LEAST_MEMBERS[level], ROW_BYTES, ROWS * ROW_SECTORS);

/** Two chunks that share a row, if there are such, and one of the next row. */
function sectorsUsed({ sectors }: Geometry): number[] {
  const rowSectors = sectors / ROWS;
  return [...new Set([0, ROW_SECTORS, rowSectors])];
}

/** A small array with its environment. A move is the position of a happening, and the pressure on the rebuild meanwhile. */
export class ArrayWorld<Net extends Network = Network> implements Model<ArrayState> {
  readonly view: ArrayState;
  readonly parties: number;
  readonly network: Net;
  /** What the last move was. */
  last: Happening | undefined = undefined;
  private pressure: Pressure = 'belowMin';
  private readonly small: SmallArray;
  private readonly geometry: Geometry;
  private readonly outside: Address;
  private readonly resync: Address;
  private readonly timers: Readonly<Record<'stripeCache' | 'resync', number>>;

  constructor(small: SmallArray, network: Net, rules: NetworkRules) {
    const { level, clients, cacheRows, charts, ...allowance } = small;
    const geometry = (this.geometry = geometryOf(level));
    const members = Array.from({ length: geometry.width }, (_, disk) => ({ disk, front: Infinity }));
    const description = { geometry, members, spares: [], scrubFrom: null, cacheRows };
    const addresses = arrayAddresses(network, description);
    const outside = (this.outside = addressOf(network, { role: ENVIRONMENT }));
    const peers = { environment: peer(outside), array: peer(addresses.array), stripes: addresses.stripes.map(peer) };
    const ports = smallPorts(geometry, cacheRows, peers, () => this.pressure);
    this.small = small;
    this.parties = clients;
    this.network = network;
    this.resync = addresses.resync;
    this.view = {
      environment: spawnAs(network, outside, environment, { ...allowance, array: peers.array as unknown as ArrayPeer }),
      ...spawnArray(network, charts, description, addresses, ports),
    };
    this.timers = {
      stripeCache: firstFreeTimer(rules, addresses.stripeCache),
      resync: firstFreeTimer(rules, addresses.resync),
    };
    network.send([]);
  }

  /** Those that need no client, fault or operator. */
  ownHappenings(): Happening[] {
    const { operations, failed, resets } = this.view.environment.context;
    const armed = this.network.freeTimers();
    if (armed.some((timer) => !Object.values(this.timers).includes(timer)))
      throw new InputError(
        'the check of an array follows one timer of the stripe cache and one of the resync, and a chart has another.',
      );
    return [
      ...(['stripeCache', 'resync'] as const).flatMap((actor) =>
        armed.includes(this.timers[actor]) ? ({ type: 'TIMER', actor } as const) : [],
      ),
      ...operations.flatMap(({ diskIndex }, position): Happening[] => [
        { type: 'END', position },
        ...(resets > 0 || failed.includes(diskIndex) ? [{ type: 'END', position, failed: true } as const] : []),
      ]),
    ];
  }

  happeningOf(move: Move): Happening {
    return this.happenings()[positionOf(move)]!;
  }

  moves(): Move[] {
    const isStopped = this.view.resync.isIn('stopped');
    return this.happenings().flatMap((happening, position) => {
      // A rebuild that sleeps or yields again and again falls below its least speed, so its timer ends only there.
      const isSettled =
        happening.type === 'TIMER' ? happening.actor === 'resync' : isStopped && happening.type === 'ISSUE';
      return PRESSURES.slice(0, isSettled ? 1 : undefined).map((_, pressure) => PRESSURES.length * position + pressure);
    });
  }

  take(move: Move): void {
    const happening = (this.last = this.happeningOf(move));
    this.pressure = PRESSURES[move % PRESSURES.length]!;
    this.network.setVariant(this.resync.index, move % PRESSURES.length);
    if (happening.type === 'TIMER') this.network.fireFree(this.timers[happening.actor]);
    else this.network.send([[this.outside, happening]]);
  }

  nextVariant(): undefined {}

  hasWork(): boolean {
    const { environment: outside, array } = this.view;
    return outside.context.busy.length > 0 || array.isIn('health.rebuilding') || array.isIn('health.clean.scrubbing');
  }

  violation(): string | undefined {
    return this.hasWork() && this.ownHappenings().length === 0 ? 'no deadlock' : undefined;
  }

  violationOf(thrown: unknown): string {
    if (thrown instanceof InputError) throw thrown;
    return messageOf(thrown);
  }

  served(): number {
    return -1;
  }

  begun(): number {
    return this.last?.type === 'ISSUE' ? this.last.request.number : -1;
  }

  protected happenings(): Happening[] {
    const { busy, failures, spares, scrubs } = this.view.environment.context;
    const { members, spares: idle } = this.view.array.context;
    const client = peer(this.outside);
    const issues = Array.from({ length: this.parties }, (_, number) => number)
      .filter((number) => !busy.includes(number))
      .slice(0, 1)
      .flatMap((number) =>
        sectorsUsed(this.geometry).flatMap((sector) =>
          [true, false].map((isWrite): Happening => ({
            type: 'ISSUE',
            request: { number, client, isWrite, sector, bytes: ROW_BYTES },
          })),
        ),
      );
    const disks = [...members.flatMap((member) => member?.disk ?? []), ...idle];
    return [
      ...this.ownHappenings(),
      ...issues,
      ...(failures > 0 ? disks.map((disk): Happening => ({ type: 'DISK_FAILED', disk })) : []),
      ...(spares > 0 ? [{ type: 'DISK_ADDED', disk: this.geometry.width + this.small.spares - spares } as const] : []),
      ...(scrubs > 0 ? [{ type: 'SCRUB' } as const] : []),
    ];
  }
}
