import { exactSize } from '../../common/quantities.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { ModelKeys, Point } from './trial.ts';

/** One key of the drive file. `key` may be a path, as `queue.committed`. */
export interface Figure {
  readonly key: string;
  readonly value: string | number | boolean;
  readonly source: 'given' | 'fitted' | 'assumed';
  /** What it was fitted to, or why it has this value. */
  readonly note: string;
}

/** The drive so far. A later figure takes the place of an earlier one with its key. */
export class Figures {
  private readonly byKey = new Map<string, Figure>();

  get all(): Figure[] {
    return [...this.byKey.values()];
  }

  set(key: string, value: Figure['value'], source: Figure['source'], note: string): void {
    this.byKey.set(key, { key, value, source, note });
  }

  model(changes: Readonly<Record<string, Figure['value']>> = {}): ModelKeys {
    const model: Record<string, unknown> = {};
    for (const [key, value] of [
      ...this.all.map(({ key, value }) => [key, value] as const),
      ...Object.entries(changes),
    ]) {
      const [outer = '', inner] = key.split('.');
      model[outer] = inner === undefined ? value : { ...(model[outer] as object), [inner]: value };
    }
    return model;
  }
}

export const rounded = (value: number): number => Number(value.toPrecision(4));
export const timeKey = (timeNs: number): string =>
  timeNs < NS_PER_MS / 2 && timeNs > 0 ? `${rounded(timeNs / 1000)} us` : `${rounded(timeNs / NS_PER_MS)} ms`;
export const rateKey = (rate: number): string => `${rounded(rate / 1e6)} MB/s`;

export const pointText = ({ rw, depth }: Pick<Point, 'rw' | 'depth'>): string => `${rw} at depth ${depth}`;

export const sizedPointText = (point: Pick<Point, 'rw' | 'depth' | 'bytes'>): string =>
  `${pointText(point)} with requests of ${exactSize(point.bytes)}`;

/** At most so many depths are fitted to, which bounds the time that a fit takes. */
const MAX_FITTED_DEPTHS = 6;

/** The random points of this pattern that have its smallest size, one for each depth, the shallowest first. */
export function depthSeries(points: readonly Point[], rw: Point['rw']): Point[] {
  const alike = points.filter((point) => point.rw === rw);
  const bytes = Math.min(...alike.map((point) => point.bytes));
  const byDepth = new Map(alike.filter((point) => point.bytes === bytes).map((point) => [point.depth, point]));
  const series = [...byDepth.values()].sort((a, b) => a.depth - b.depth);
  const step = Math.max(1, (series.length - 1) / (MAX_FITTED_DEPTHS - 1));
  return series.slice(0, MAX_FITTED_DEPTHS).map((_, index) => series[Math.round(index * step)]!);
}

export const throughputOf = ({ iops, bytes }: Point): number => iops * bytes;

export const fastestOf = (points: readonly Point[]): Point | undefined =>
  points.toSorted((a, b) => throughputOf(b) - throughputOf(a))[0];
