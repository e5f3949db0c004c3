import type { AnyStateMachine, ContextFrom, InputFrom } from 'xstate';
import type { Peer } from '../../../machines/index.ts';
import { rolesOf, type Role } from '../../../machines/role.ts';
import { InputError } from '../../common/errors.ts';
import type { ActorState, Address } from '../../kernel/actor.ts';

/** Whatever runs the actors: the kernel, or the model checker. */
export interface ActorHost {
  address(name: string, tag?: object): Address;
  spawn<Context>(address: Address, machine: AnyStateMachine, input: unknown): ActorState<Context>;
}

/** What an actor is, and where in the server. It is the tag of the actor's address. */
export interface Site<Context = never> {
  readonly role: Role<Context>;
  readonly channel?: number;
  /** A disk's SCSI id, or a token's number. */
  readonly id?: number;
}

/** The address of an actor whose chart must have this in its context. */
export type RoleAddress<Context> = Address & { readonly tag: Site<Context> };

/** An actor's name follows from its site, as `controller:2.5`. A client has `numbers` in place of a channel and an id. */
export function addressOf<Context>(
  host: ActorHost,
  site: Site<Context>,
  numbers = [site.channel, site.id].filter((number) => number !== undefined),
): RoleAddress<Context> {
  return host.address(nameOf(site.role, numbers), site) as RoleAddress<Context>;
}

export const nameOf = ({ name }: Role<never>, numbers: readonly number[]): string =>
  numbers.length === 0 ? name : `${name}:${numbers.join('.')}`;

export const siteOf = ({ tag }: Pick<Address, 'tag'>): Site => tag as Site;

/** Starts an actor. The compiler holds its input and its context to the chart and the role. */
export function spawnAs<Chart extends AnyStateMachine>(
  host: ActorHost,
  address: RoleAddress<ContextFrom<Chart>>,
  chart: Chart,
  input: InputFrom<Chart>,
): ActorState<ContextFrom<Chart>> {
  const { role } = address.tag;
  const roles = rolesOf(chart);
  if (roles !== undefined && !roles.some(({ name }) => name === role.name))
    throw new InputError(
      `the chart "${chart.id}" cannot be ${address.id}: its role is ${roles[0]?.name}, not ${role.name}`,
    );
  return host.spawn(address, chart, input);
}

/** XState types a receiver as a whole actor reference, of which the engines use only what an Address has. */
export const peer = (address: Address): Peer => address as unknown as Peer;

export const addressOfPeer = (receiver: Peer): Address => receiver as unknown as Address;
