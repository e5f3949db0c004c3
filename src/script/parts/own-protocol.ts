import type { ActorRef, AnyStateMachine, EventObject, Snapshot } from 'xstate';
import type { z } from 'zod';
import * as contract from '../../../machines/host/protocol.ts';
import { NOTICE_TYPES } from '../../../machines/vocabulary.ts';
import { InputError, messageOf } from '../../common/errors.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Address, Restrictions } from '../../kernel/actor.ts';
import { requireSupport } from '../../kernel/support.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import { SYSTEM_NOTICES } from '../../systems/index.ts';
import { userCodeLocation, userError } from '../error-location.ts';
import { literalDelays, undefinedNames } from './own-charts.ts';

export type ProtocolEvent = contract.ProtocolEvent<DiskRequest>;
export type HostEvent = contract.HostEvent<DiskRequest>;

export interface ProtocolInput<Parameters = Record<string, unknown>> {
  /** The target of `sendTo`. */
  readonly host: ActorRef<Snapshot<unknown>, HostEvent>;
  /** The SCSI ids of the channel's disks, in rising order. */
  readonly disks: readonly number[];
  readonly parameters: Parameters;
}

export interface OwnProtocol<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** One actor of it runs on each channel. */
  readonly machine: AnyStateMachine;
  /** Its keys under `channels`, made with `parameter` or with zod. */
  readonly parameters?: Shape;
}

/** A protocol that a scenario or a check has chosen, with the values of its parameters. */
export interface ChosenProtocol {
  readonly name: string;
  readonly definition: OwnProtocol;
  readonly parameters: Readonly<Record<string, unknown>>;
}

const definedAt = new WeakMap<object, Error>();

/** Makes a statechart the protocol of a channel, and lets an error name the line that defines it. */
export function defineProtocol<Shape extends z.ZodRawShape = Record<never, never>>(
  protocol: OwnProtocol<Shape>,
): OwnProtocol<Shape> {
  definedAt.set(protocol, new Error('defined here'));
  return protocol;
}

const lettersOf = (type: string): string => type.toUpperCase().replaceAll(/[^A-Z]/g, '');

/** XState ignores an event that no transition names, so `PREFETCH_DONE` would give only a deadlock. */
function misspeltEvents({ events }: AnyStateMachine): string[] {
  return contract.PROTOCOL_EVENT_TYPES.filter((type) => !events.includes(type)).flatMap((type) =>
    events
      .filter((own: string) => lettersOf(own) === lettersOf(type) && type.includes('_'))
      .map((own: string) => `it waits for the event "${own}", and the host sends "${type}"`),
  );
}

/** Why a protocol's chart cannot be run as it was meant, if it cannot. */
export function protocolProblem({ machine }: OwnProtocol): string | undefined {
  try {
    requireSupport(machine, 'xstate');
  } catch (error) {
    return messageOf(error);
  }
  return [...literalDelays(machine), ...undefinedNames(machine), ...misspeltEvents(machine)][0];
}

const RESERVED_NOTICES: ReadonlySet<string> = new Set([
  ...NOTICE_TYPES,
  ...SYSTEM_NOTICES,
  'requestBegan',
  'requestEnded',
]);

const isMisaddressed = (thrown: unknown): boolean => messageOf(thrown).startsWith('Unable to send event to actor');

const remedyFor = (thrown: unknown, { parent }: Address): string =>
  parent === undefined && isMisaddressed(thrown)
    ? " The host is the input's host, and is neither a parent nor a name"
    : '';

/** A protocol's mistake, as against a limit of Spindle's. The model checker reports it as a violation of safety. */
export class ProtocolError extends InputError {
  /** With no place and no time. */
  readonly problem: string;

  constructor({ name, definition }: ChosenProtocol, actor: Address, thrown: unknown, nowNs: number) {
    const problem =
      thrown instanceof contract.ContractBreach
        ? `the protocol "${name}" ${thrown.message}`
        : `the protocol "${name}" threw in ${actor.name}: ${messageOf(thrown)}${remedyFor(thrown, actor)}`;
    const isThrownByChart = !(thrown instanceof contract.ContractBreach) && !isMisaddressed(thrown);
    const where = isThrownByChart && userCodeLocation(thrown) !== undefined ? thrown : definedAt.get(definition);
    super(userError(`at ${nowNs / NS_PER_MS} ms of virtual time, ${problem}`, where).message, { cause: thrown });
    this.problem = problem;
  }
}

/** A protocol may send its host two types of event, and nothing to any other actor but its own children. */
function restrictionsFor(host: Address, { events }: AnyStateMachine): Restrictions {
  return {
    checkSend(from: Address, to: Address, { type }: EventObject): void {
      if (
        to === from &&
        from.parent === undefined &&
        contract.HOST_EVENT_TYPES.includes(type) &&
        !events.includes(type)
      )
        throw new contract.ContractBreach(
          `sent ${type} to itself, as sendTo does when its target is undefined. Keep the input's host in the context`,
        );
      if (to.root === from.root) return;
      if (to !== host)
        throw new contract.ContractBreach(
          `sent ${type} to ${to.name}. It may send only to its host and its own children`,
        );
      if (!contract.HOST_EVENT_TYPES.includes(type))
        throw new contract.ContractBreach(
          `sent ${type} to its host, which takes only ${contract.HOST_EVENT_TYPES.join(' and ')}`,
        );
    },
    checkAction(name: string, action: unknown): void {
      if (action === undefined) throw new contract.ContractBreach(`ran "${name}", which is not among its actions`);
    },
    checkDelay(name: string, value: unknown): void {
      if (typeof value !== 'number')
        throw new contract.ContractBreach(
          `used the delay "${name}", whose value is ${typeof value === 'string' ? `"${value}"` : typeof value}. Define it under "delays" as a number of nanoseconds, such as ns('5 ms')`,
        );
    },
    checkNotice({ type }: EventObject): void {
      if (RESERVED_NOTICES.has(type))
        throw new contract.ContractBreach(
          `emitted "${type}", which the run's accounts would count. Give it another type`,
        );
    },
  };
}

/** Holds a protocol's actor to the contract, and reports what it throws, or makes its host throw, under its name. */
export function holdToContract(protocol: ChosenProtocol, actor: Address, host: Address): void {
  actor.restrictions = restrictionsFor(host, protocol.definition.machine);
  actor.explain = (failed, thrown, nowNs) => new ProtocolError(protocol, failed, thrown, nowNs);
  host.explain = (failed, thrown, nowNs) =>
    thrown instanceof contract.ContractBreach ? new ProtocolError(protocol, failed, thrown, nowNs) : undefined;
}
