import type { FileSystem, NonRealTimeQueues, ServiceClass } from '../../../machines/index.ts';
import { sectorsIn } from '../../drives/drive.ts';
import { grouped } from '../../printable.ts';
import type { Plan } from '../../scenario/plan.ts';
import type { DiskRequest } from '../../workloads/request.ts';
import { Line } from '../line.ts';
import type { DiskBounds } from './bounds.ts';
import type { Figures } from './figures.ts';

/** What the queues of all disks share. */
interface QueueSetting {
  readonly plan: Plan;
  readonly bounds: DiskBounds;
  readonly figures: Figures;
}

export class ClassQueues implements NonRealTimeQueues {
  readonly lines = { interactive: new Line<DiskRequest>(), background: new Line<DiskRequest>() };
  /** The worst case of each line's first, once it has been asked for. */
  private readonly firstBoundNs: Record<ServiceClass, number | undefined> = {
    interactive: undefined,
    background: undefined,
  };
  private readonly setting: QueueSetting;

  constructor(setting: QueueSetting) {
    this.setting = setting;
  }

  get size(): number {
    return this.lines.interactive.length + this.lines.background.length;
  }

  add(request: DiskRequest): void {
    const { plan, bounds } = this.setting;
    const allowedBytes = request.isWrite ? bounds.largest.writeBytes : bounds.largest.readBytes;
    if (request.bytes > allowedBytes) {
      throw plan.refuse(
        ['scheduler', 'maxTransfer'],
        `a request of ${grouped(request.bytes)} bytes would hold the shared bus for longer than the ` +
          `${grouped(allowedBytes)} that the sessions were accepted with. Raise this key to its size`,
      );
    }
    this.lines[request.isBackground ? 'background' : 'interactive'].add(request);
  }

  nextFits(serviceClass: ServiceClass, slackNs: number): boolean {
    return this.lines[serviceClass].length > 0 && this.boundNs(serviceClass) <= slackNs;
  }

  wantedSlackNs({ interactive, background }: FileSystem['limits']): number {
    return Math.min(
      Math.max(interactive.highNs, this.boundNs('interactive')),
      Math.max(background.highNs, this.boundNs('background')),
    );
  }

  take(serviceClass: ServiceClass): DiskRequest {
    const request = this.lines[serviceClass].shift();
    this.firstBoundNs[serviceClass] = undefined;
    this.setting.figures.operationBegan(serviceClass, request);
    return request;
  }

  private boundNs(serviceClass: ServiceClass): number {
    const first = this.lines[serviceClass].at(0);
    if (first === undefined) return Infinity;
    const endSector = first.sector + sectorsIn(first.bytes);
    return (this.firstBoundNs[serviceClass] ??= this.setting.bounds.worstNs(first.bytes, first.isWrite, endSector));
  }
}
