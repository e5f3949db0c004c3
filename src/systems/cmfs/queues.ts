import type { FileSystem, NonRealTimeQueues, ServiceClass } from '../../../machines/index.ts';
import { grouped } from '../../common/printable.ts';
import { SortedQueue } from '../../common/sorted-queue.ts';
import { sectorsIn } from '../../model/drives/drive.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import type { DiskBounds } from './bounds.ts';
import type { Figures } from './figures.ts';
import type { Server } from './keys.ts';

interface QueueSetting {
  readonly server: Server;
  readonly bounds: DiskBounds;
  readonly figures: Figures;
}

export class ClassQueues implements NonRealTimeQueues {
  readonly queues = { interactive: new SortedQueue<DiskRequest>(), background: new SortedQueue<DiskRequest>() };
  /** The worst case of each queue's first, once it has been asked for. */
  private readonly firstBoundNs: Record<ServiceClass, number | undefined> = {
    interactive: undefined,
    background: undefined,
  };
  private readonly setting: QueueSetting;

  constructor(setting: QueueSetting) {
    this.setting = setting;
  }

  get size(): number {
    return this.queues.interactive.length + this.queues.background.length;
  }

  add(request: DiskRequest): void {
    const { server, bounds } = this.setting;
    const allowedBytes = request.isWrite ? bounds.largest.writeBytes : bounds.largest.readBytes;
    if (request.bytes > allowedBytes) {
      throw server.refuse(
        ['scheduler', 'maxTransfer'],
        `a request of ${grouped(request.bytes)} bytes would hold the shared bus for longer than the ` +
          `${grouped(allowedBytes)} that the sessions were accepted with. Raise this key to its size`,
      );
    }
    this.queues[request.isBackground ? 'background' : 'interactive'].add(request);
  }

  nextFits(serviceClass: ServiceClass, slackNs: number): boolean {
    return this.queues[serviceClass].length > 0 && this.boundNs(serviceClass) <= slackNs;
  }

  wantedSlackNs({ interactive, background }: FileSystem['limits']): number {
    return Math.min(
      Math.max(interactive.highNs, this.boundNs('interactive')),
      Math.max(background.highNs, this.boundNs('background')),
    );
  }

  take(serviceClass: ServiceClass): DiskRequest {
    const request = this.queues[serviceClass].shift();
    this.firstBoundNs[serviceClass] = undefined;
    this.setting.figures.operationBegan(serviceClass, request);
    return request;
  }

  private boundNs(serviceClass: ServiceClass): number {
    const first = this.queues[serviceClass].at(0);
    if (first === undefined) return Infinity;
    const endSector = first.sector + sectorsIn(first.bytes);
    return (this.firstBoundNs[serviceClass] ??= this.setting.bounds.worstNs(first.bytes, first.isWrite, endSector));
  }
}
