/** The amounts of which more is taken never to hurt. */
const AXES = ['perChannel', 'channels', 'bufferBlocks'] as const;

/** The first run is of the cheapest server that seems to have this much to spare. */
const COMFORTABLE_STRAIN = 0.8;

export interface Point extends Readonly<Record<(typeof AXES)[number], number>> {
  /** Only points of one family are compared. */
  readonly family: object;
  /** The lower, the likelier to pass. It changes the order of the runs, and not the answer. */
  readonly strain: number;
}

export interface Oracle<P> {
  /** `next` are those that will be asked about if this one fails, in order. They may be started early. */
  passes(point: P, next: readonly P[]): Promise<boolean>;
  /** A second and stricter opinion of one that passed. */
  confirms(point: P): Promise<boolean>;
}

const covers = (larger: Point, smaller: Point): boolean => AXES.every((axis) => larger[axis] >= smaller[axis]);

/**
 * Branch and bound over points in order of cost. A failure rules out every point of its family that has no more of
 * anything, and a pass every dearer point. What one search learns serves the next.
 */
export class MonotoneSearch<P extends Point> {
  private readonly points: readonly P[];
  private readonly oracle: Oracle<P>;
  private readonly families = new Map<object, P[]>();
  /** A point that is not here is open. */
  private readonly states = new Map<P, 'out' | 'passed' | 'confirmed'>();

  /** No point may come before one that it covers. */
  constructor(points: readonly P[], oracle: Oracle<P>) {
    this.points = points;
    this.oracle = oracle;
    for (const point of points) {
      if (!this.families.has(point.family)) this.families.set(point.family, []);
      this.families.get(point.family)!.push(point);
    }
  }

  /** The first of the wanted points that is confirmed. */
  async cheapest(isWanted: (point: P) => boolean = () => true): Promise<P | undefined> {
    const wanted = this.points.filter(isWanted);
    for (let isFirst = true; ; isFirst = false) {
      const end = wanted.findIndex((point) => (this.states.get(point) ?? 'out') !== 'out');
      const holder = wanted[end];
      const open = wanted.slice(0, holder ? end : undefined).filter((point) => !this.states.has(point));
      const guess = isFirst && !holder && open.find(({ strain }) => strain <= COMFORTABLE_STRAIN);
      if (guess) await this.tryOut(guess);
      else if (holder && this.states.get(holder) === 'passed') await this.trimOrConfirm(holder, open);
      else if (open.length > 0) await this.tryUntilOnePasses(frontierOf(open));
      else return holder;
    }
  }

  /** One step of a bisection along an axis. Once it can be made no smaller, it is worth the runs that confirm it. */
  private async trimOrConfirm(holder: P, open: readonly P[]): Promise<void> {
    const kin = open.filter(({ family }) => family === holder.family);
    for (const axis of AXES) {
      const line = kin.filter((point) => AXES.every((other) => other === axis || point[other] === holder[other]));
      if (line.length === 0) continue;
      await this.tryOut(line[line.length >> 1]!);
      return;
    }
    if (await this.oracle.confirms(holder)) this.states.set(holder, 'confirmed');
    else this.ruleOut(holder);
  }

  private async tryUntilOnePasses(points: readonly P[]): Promise<void> {
    for (const [at, point] of points.entries()) if (await this.tryOut(point, points.slice(at + 1))) return;
  }

  private async tryOut(point: P, next: readonly P[] = []): Promise<boolean> {
    const passes = await this.oracle.passes(point, next);
    if (passes) this.states.set(point, 'passed');
    else this.ruleOut(point);
    return passes;
  }

  /** One that was seen to pass keeps its chance, whatever a larger one did. */
  private ruleOut(failed: P): void {
    this.states.set(failed, 'out');
    for (const point of this.families.get(failed.family)!)
      if (!this.states.has(point) && covers(failed, point)) this.states.set(point, 'out');
  }
}

/** The points that no other covers, the likeliest first. If they all fail, so do the rest. */
function frontierOf<P extends Point>(points: readonly P[]): P[] {
  const largest = new Map<object, P[]>();
  for (const point of points.toReversed()) {
    const kin = largest.get(point.family) ?? [];
    if (!kin.some((other) => covers(other, point))) largest.set(point.family, [...kin, point]);
  }
  return [...largest.values()].flat().sort((a, b) => a.strain - b.strain);
}
