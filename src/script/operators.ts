import { filter, map, Observable, type MonoTypeOperatorFunction, type OperatorFunction } from 'rxjs';
import type { Notice } from '../../machines/index.ts';
import { spelled, suggest } from '../common/fields.ts';
import { quoted } from '../common/printable.ts';
import { time } from '../common/units.ts';
import type { DiskRequest } from '../model/io/operation.ts';
import { isMiss } from '../model/io/request.ts';
import type { SimulationEvent } from './controls.ts';
import { userError } from './error-location.ts';
import { actorTest, hasType, knownTypes } from './names.ts';

/** A time such as "10 ms", in nanoseconds. */
export function ns(text: string, min = '0 s'): number {
  const { data, error } = time(min).safeParse(text);
  if (error) throw userError(error.issues[0]!.message, new Error());
  return data;
}

/** The events that these actors receive: names such as `bus:0`, roles such as `token`, or `controller:0.*`. */
export function byActor(...patterns: string[]): MonoTypeOperatorFunction<SimulationEvent> {
  const tests = patterns.map(actorTest);
  const verdicts = new Map<string, boolean>();
  return filter(({ to }) => {
    if (!verdicts.has(to))
      verdicts.set(
        to,
        tests.some((test) => test(to)),
      );
    return verdicts.get(to)!;
  });
}

/** The events with one of these types, timers with one of these delays, and events that cause one of these notices. */
export function byType(...types: string[]): MonoTypeOperatorFunction<SimulationEvent> {
  const known = knownTypes();
  const wanted = types.map((type) => {
    const name = spelled(type, known);
    if (name === undefined)
      throw userError(`byType: no chart has ${quoted(String(type))}. ${suggest(String(type), known)}`, new Error());
    return name;
  });
  return filter((event) => wanted.some((type) => hasType(event, type)));
}

export interface Miss extends SimulationEvent {
  readonly request: DiskRequest;
  /** 0 for a request that failed before its deadline. */
  readonly lateByNs: number;
  readonly failed: boolean;
}

type Ending = Extract<Notice, { type: 'completed' }> & { readonly request: DiskRequest };

const isMissedEnding = (notice: Notice, timeNs: number): notice is Ending =>
  notice.type === 'completed' && isMiss(notice.request as DiskRequest, timeNs, notice.failed === true);

/** A missed deadline with no late request: a block was given up, or a session starved. */
export interface Drop extends SimulationEvent {
  readonly request: undefined;
  /** An index into the result's `disks`. */
  readonly diskIndex: number;
}

/** One value for each request that has missed its deadline, at the event that ends it; with `drops`, for each drop too. */
export function misses(): OperatorFunction<SimulationEvent, Miss>;
export function misses(options: { readonly drops: boolean }): OperatorFunction<SimulationEvent, Miss | Drop>;
export function misses({ drops } = { drops: false }): OperatorFunction<SimulationEvent, Miss | Drop> {
  return (events$) =>
    new Observable((subscriber) =>
      events$.subscribe({
        next(event): void {
          for (const notice of event.notices) {
            if (drops && notice.type === 'missed')
              subscriber.next({ ...event, request: undefined, diskIndex: notice.diskIndex });
            if (!isMissedEnding(notice, event.timeNs)) continue;
            const { request, failed = false } = notice;
            subscriber.next({ ...event, request, failed, lateByNs: Math.max(0, event.timeNs - request.deadlineNs) });
          }
        },
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.complete(),
      }),
    );
}

interface Timed {
  readonly timeNs: number;
}

/** What happens from one time up to, but not at, another. */
export function during<Value extends Timed>(from: string, to: string): MonoTypeOperatorFunction<Value> {
  const [fromNs, toNs] = [ns(from), ns(to)];
  return filter(({ timeNs }) => timeNs >= fromNs && timeNs < toNs);
}

export interface TimeWindow<Value> {
  readonly fromNs: number;
  readonly toNs: number;
  readonly events: readonly Value[];
}

/** Gathers values into windows of virtual time, counted from 0. A window comes with the first value after it, or the end. */
export function perWindow<Value extends Timed>(length: string): OperatorFunction<Value, TimeWindow<Value>> {
  const lengthNs = ns(length, '1 ns');
  const indexOf = ({ timeNs }: Value): number => Math.floor(timeNs / lengthNs);
  return (values$) =>
    new Observable<Value[]>((subscriber) => {
      let open: Value[] = [];
      const close = (): void => {
        const closed = open;
        open = [];
        if (closed.length > 0) subscriber.next(closed);
      };
      return values$.subscribe({
        next(value): void {
          if (open.length > 0 && indexOf(open[0]!) !== indexOf(value)) close();
          open.push(value);
        },
        error: (error: unknown) => subscriber.error(error),
        complete: () => (close(), subscriber.complete()),
      });
    }).pipe(
      map((events) => ({ fromNs: indexOf(events[0]!) * lengthNs, toNs: (indexOf(events[0]!) + 1) * lengthNs, events })),
    );
}
