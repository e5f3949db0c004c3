import type { JSX } from 'preact';
import { spaced } from '../../../../common/printable.ts';
import { countWhile } from '../../../../trace/lookup.ts';
import type { DiskActors, Trace } from '../../../../trace/model.ts';
import { classes, tone, type ViewProps } from '../parts.tsx';

/** The cylinder that a disk's access with this index goes to. An outage leaves the arm where it was. */
export function cylinderOf(trace: Trace, { mechanism: { spans } }: DiskActors, access: number): number | undefined {
  let index = access;
  while (index > 0 && spans[index]?.request === undefined) index--;
  return trace.operations.get(spans[index]?.request ?? -1)?.cylinder;
}

/** Where the arm is, taking a seek to be even; undefined before the window's first access. */
export function armAt(trace: Trace, disk: DiskActors, timeNs: number): number | undefined {
  const access = countWhile(disk.mechanism.spans, ({ startNs }) => startNs <= timeNs) - 1;
  const target = cylinderOf(trace, disk, access);
  const seek = disk.mechanism.spans[access]?.phases.find(({ phase }) => phase === 'seek');
  if (target === undefined || seek === undefined || timeNs >= seek.endNs) return target;
  const origin = cylinderOf(trace, disk, access - 1) ?? target;
  return origin + ((target - origin) * (timeNs - seek.startNs)) / (seek.endNs - seek.startNs);
}

const isOnMedia = (phase: string): boolean => phase === 'seek' || phase === 'rotation' || phase === 'media';

export function Platter({
  state: { trace, position, timeNs },
  disk,
}: Pick<ViewProps, 'state'> & { disk: DiskActors }): JSX.Element {
  const { phase = 'idle', request, faults = [] } = trace.snapshot(disk.mechanism, position).facts;
  const inward = (armAt(trace, disk, timeNs) ?? 0) / (disk.drive.cylinders || Infinity);
  return (
    <div class={classes('platter', tone(phase))}>
      <svg viewBox="0 0 44 38" aria-hidden="true">
        {disk.drive.armless ? (
          <>
            <rect class="surface" x="4" y="4" width="30" height="30" rx="4" />
            <rect class="cylinder" x="11" y="11" width="16" height="16" rx="2" />
          </>
        ) : (
          <>
            <circle class="surface" cx="19" cy="19" r="17" />
            <circle class="cylinder" cx="19" cy="19" r={14.5 - 8.5 * inward} />
            <circle class="hub" cx="19" cy="19" r="3" />
            <path class="arm" d={`M41 35L${19 + (14.5 - 8.5 * inward)} 19`} />
          </>
        )}
      </svg>
      <span>
        <b>{spaced(phase)}</b>
        {typeof request === 'number' && <small>#{request}</small>}
        {request === null && isOnMedia(phase) && <small>for its cache</small>}
        {faults.length > 0 && <small class="fault">{faults.join(', ')}</small>}
      </span>
    </div>
  );
}
