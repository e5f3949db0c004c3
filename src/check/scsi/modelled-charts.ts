import type { AnyStateMachine } from 'xstate';
import { InputError } from '../../common/errors.ts';
import { changedCharts, chartWarnings } from '../../script/parts/own-charts.ts';
import { ALL_CHARTS } from '../../systems/index.ts';
import type { ParsedSearch } from './options.ts';

// Which of a user's charts the channel's model runs, and what it cannot say about them.

export const HOST_CHARTS: readonly string[] = ['hostAdapter', 'readToken', 'quotaGate'];

/** The other charts of the model, each with its parts that no search reaches. */
const DEVICE_CHARTS: Readonly<Record<string, string>> = {
  scsiBus: 'a drive with firmware, or a slow bus',
  diskController: 'firmware, a cache, a queue of its own, or a transfer that overlaps the media',
  diskMechanism: 'a cache, overlap, slowness, retries or recalibration',
  scheduler: 'batches, gathering or an immediate server',
  backgroundClient: 'a closed loop, or requests of several pieces',
};

export const isModelled = (name: string): boolean => HOST_CHARTS.includes(name) || Object.hasOwn(DEVICE_CHARTS, name);

export function requireModelled(machines: object | undefined): void {
  const [stray] = changedCharts(machines).find(([name]) => !isModelled(name)) ?? [];
  if (stray !== undefined)
    throw new InputError(
      `machines.${stray}: this chart is no part of the model, which has ${[...HOST_CHARTS, ...Object.keys(DEVICE_CHARTS)].join(', ')}.`,
    );
}

/** The shipped delays that these charts work out in a way of their own. */
export function changedDelays(given: object): [chart: string, delay: string][] {
  return changedCharts(given).flatMap(([name, chart]) => {
    const shipped = isModelled(name)
      ? (ALL_CHARTS as Readonly<Record<string, AnyStateMachine>>)[name]!.implementations.delays
      : {};
    const { delays } = chart.implementations;
    return Object.keys(shipped)
      .filter((delay) => delays[delay] !== undefined && delays[delay] !== shipped[delay])
      .map((delay): [string, string] => [name, delay]);
  });
}

export function chartNotes(given: object, changed: readonly string[], { access, quota }: ParsedSearch): string[] {
  return [
    ...chartWarnings(given),
    ...changedDelays(given).map(
      ([name, delay]) =>
        `the chart ${name} has its own ${delay}, which may not meet the assumptions that are on, so no wait has a bound in time.`,
    ),
    ...changed.flatMap((name) => {
      if (!isModelled(name)) return `the chart ${name} is no part of the model, and is not checked.`;
      const isUnused = (name === 'readToken' && access === 'direct') || (name === 'quotaGate' && quota === undefined);
      if (isUnused) return `no actor of this channel runs the chart ${name}, so it is not checked.`;
      return Object.hasOwn(DEVICE_CHARTS, name)
        ? `what the chart ${name} does with ${DEVICE_CHARTS[name]} is not checked.`
        : [];
    }),
  ];
}
