import type { Request } from '../../../machines/index.ts';
import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { storageText } from '../../common/quantities.ts';
import { integer, percent } from '../../common/table.ts';
import { NS_PER_S } from '../../common/units.ts';
import { channelsSchema } from '../../config/channels-schema.ts';
import { usualQueueDepth, type LinkName } from '../../config/links.ts';
import type { FioPoint } from '../../formats/fio/points.ts';
import { commandTenureNs, statusTenureNs, timesOf } from '../../model/server/channel-times.ts';
import { pointText } from './figures.ts';
import type { Attachment, Point } from './trial.ts';

// Whether some points can be taken for those of one whole drive, and what it was attached by.

/** Drives have caches of half this size, and their controllers of more. */
const FITS_A_CACHE_BYTES = 2 ** 30;
/** Two runs of one job on one drive agree better than this. */
const DISAGREEMENT = 1.25;

export function requireOneDevice(points: readonly FioPoint[], isVouchedFor: boolean): void {
  const named = points.filter(({ device }) => device !== undefined);
  const other = isVouchedFor ? undefined : named.find(({ device }) => device !== named[0]!.device);
  if (other)
    throw new InputError(
      `${other.place} measured the device ${printable(other.device!)}, and ${named[0]!.place} the device ${printable(named[0]!.device!)}. ` +
        'Calibrate each by itself. If one drive has changed its name, add --same-device.',
    );
  const seen = new Map<string, FioPoint>();
  for (const point of points) {
    const key = [point.rw, point.depth, point.bytes, point.writes.toFixed(1), JSON.stringify(point.span)].join();
    const earlier = seen.get(key) ?? seen.set(key, point).get(key)!;
    if (Math.max(earlier.iops / point.iops, point.iops / earlier.iops) > DISAGREEMENT)
      throw new InputError(
        `${point.place} gives ${integer(point.iops)} requests a second for ${pointText(point)}, and ${earlier.place} gives ${integer(earlier.iops)}. ` +
          'They are of two different devices, or one run was disturbed. Leave one out.',
      );
  }
}

/** A rotating drive is slower further in, so only a sequential run from the first sector shows its outer rate. */
export function withoutOffsets(points: readonly FioPoint[], warn: (text: string) => void): FioPoint[] {
  return points.filter(({ place, rw, offsetBy }) => {
    if (offsetBy === undefined || rw.startsWith('rand')) return true;
    warn(
      `${place} is sequential and has the option ${offsetBy}, so it does not show the rate at the first sector, and is left out. Run it again without.`,
    );
    return false;
  });
}

/** `capacity` is that of a drive with an arm, whose seeks depend on how much of it a run has used. */
export function withShares(
  points: readonly FioPoint[],
  capacity: number | undefined,
  warn: (text: string) => void,
): Point[] {
  return points.map((point) => {
    const { span, place, rw } = point;
    const bytes = span && ('bytes' in span ? span.bytes : span.share * (capacity ?? Infinity));
    const remedy = 'Measure the whole device, as the job of "spindle calibrate --job" does.';
    if (bytes !== undefined && bytes <= FITS_A_CACHE_BYTES) {
      if (capacity !== undefined && rw.startsWith('rand'))
        throw new InputError(
          `${place} used only ${storageText(bytes)}, which fits in a cache and needs next to no seek. ${remedy}`,
        );
      warn(`a run used only ${storageText(bytes)}, which may fit in a cache, so the model may be too fast. ${remedy}`);
    }
    const share =
      capacity === undefined || bytes === undefined || !rw.startsWith('rand') ? 1 : Math.min(1, bytes / capacity);
    if (share < 0.9)
      warn(
        `a run used only ${percent(share)} of the drive. It is taken to lie at the start, and the longer seeks are a guess. ${remedy}`,
      );
    return { ...point, share };
  });
}

/** Whether a link could have carried a point. */
export function carries(link: LinkName, { iops, bytes }: Pick<FioPoint, 'iops' | 'bytes'>): boolean {
  const { timing } = timesOf(channelsSchema({}).parse({ link }));
  const heldNs = commandTenureNs(timing) + statusTenureNs(timing) + timing.dataNs({ bytes } as unknown as Request);
  return iops * heldNs <= NS_PER_S;
}

/** Unless it is given, the link is the slowest serial one that could have carried every point. */
export function attachmentOf(
  points: readonly FioPoint[],
  given: LinkName | undefined,
  warn: (text: string) => void,
): Attachment {
  const deepest = Math.min(
    1024,
    points.reduce((most, { depth }) => Math.max(most, depth), usualQueueDepth('sata-600')!),
  );
  const link =
    given ?? (['sata-600', 'sas-1200'] as const).find((name) => points.every((point) => carries(name, point)));
  if (link !== undefined)
    return { channels: { link }, queueDepth: link === 'sata-600' ? usualQueueDepth(link)! : deepest };
  warn(
    'the drive is faster than any link that Spindle models, such as NVMe is. It was fitted on a channel that takes no time, and needs one in a scenario too.',
  );
  return { channels: { link: 'sata-600', rate: 'unlimited' }, queueDepth: deepest };
}
