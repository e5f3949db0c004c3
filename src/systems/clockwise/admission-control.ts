import type { DiskTask, Peer } from '../../../machines/index.ts';
import type { Refusal } from '../../model/admission/verdict.ts';
import { areAlike, diskText } from '../../model/drives/disk.ts';
import { deltaL, jeffay } from './admission/delta-l.ts';
import { placeFiles, type Catalogue, type PlacedFile } from './catalogue.ts';
import { costsOf, type Costs } from './costs.ts';
import type { SchedulerKeys, Server } from './keys.ts';
import { Recording } from './recording.ts';
import { TaskSet, type Timing } from './task-set.ts';
import { TaskState } from './task-state.ts';
import type { Volume } from './volume.ts';

export type TestName = 'none' | 'delta-l' | 'jeffay';

export const NO_SPACE: Refusal = {
  condition: 'space',
  excess: null,
  unit: 'bytes',
  message: 'the disks have no room for the partition of a new recording',
};

export const periodicServerOf = (keys: SchedulerKeys): Timing | undefined =>
  keys.policy === 'periodic-server' ? { costNs: keys.slice, periodNs: keys.period } : undefined;

/** An admitted stream's task on one disk, with the test's own account of it. */
export interface Admitted {
  readonly diskIndex: number;
  readonly task: DiskTask;
  readonly state: TaskState;
}

/** What the streams of one run share: the partitions, and the test's table of tasks. No scheduler changes it. */
export class AdmissionControl {
  readonly costs: readonly Costs[];
  readonly volume: Volume;
  readonly catalogues: readonly Catalogue[];
  readonly counts = { streams: 0, bytesPerSecond: 0, mostBytesPerSecond: 0, recordingsCutShort: 0, longestOpenNs: 0 };
  private readonly disks: readonly { readonly tasks: TaskSet; readonly open: Set<DiskTask> }[];
  private readonly test: TestName;
  private readonly diskTextOf: (diskIndex: number) => string;

  constructor(server: Server, test: TestName) {
    const periodicServer = periodicServerOf(server.settings.scheduler as SchedulerKeys);
    this.costs = costsOf(server);
    this.disks = server.disks.map(() => ({ tasks: new TaskSet(), open: new Set() }));
    if (periodicServer) for (const { tasks } of this.disks) tasks.change(periodicServer, 1);
    ({ volume: this.volume, catalogues: this.catalogues } = placeFiles(server, this.costs));
    this.test = test;
    const isMixed = !areAlike(server.disks);
    this.diskTextOf = (diskIndex) => diskText(server.disks[diskIndex]!, isMixed);
  }

  openTasksOn(diskIndex: number): DiskTask[] {
    return [...this.disks[diskIndex]!.open];
  }

  /** Each of the file's disks runs the test, and one refusal refuses the stream (section 3.1). */
  open(client: Peer, file: PlacedFile): Admitted[] | Refusal {
    const refusal = this.test === 'none' ? undefined : this.firstRefusal(file);
    if (refusal) {
      if (file.placement instanceof Recording) file.placement.trim();
      return refusal;
    }
    const { counts } = this;
    counts.streams++;
    counts.bytesPerSecond += file.bytesPerSecond;
    counts.mostBytesPerSecond = Math.max(counts.mostBytesPerSecond, counts.bytesPerSecond);
    return file.diskTasks.map(({ diskIndex, costNs }) => {
      const { tasks, open } = this.disks[diskIndex]!;
      const task = { client, costNs, periodNs: file.periodNs };
      open.add(task);
      return { diskIndex, task, state: new TaskState(task, tasks) };
    });
  }

  close(file: PlacedFile, admitted: Iterable<Admitted>): void {
    const { counts } = this;
    counts.bytesPerSecond = --counts.streams === 0 ? 0 : counts.bytesPerSecond - file.bytesPerSecond;
    for (const { diskIndex, task, state } of admitted) {
      this.disks[diskIndex]!.open.delete(task);
      state.letGo();
    }
    if (file.placement instanceof Recording) file.placement.trim();
  }

  private firstRefusal({ diskTasks, periodNs, advice }: PlacedFile): Refusal | undefined {
    const unbounded = diskTasks.find(({ diskIndex }) => this.costs[diskIndex]!.noPromise);
    if (unbounded) return this.costs[unbounded.diskIndex]!.noPromise;
    const test = this.test === 'jeffay' ? jeffay : deltaL;
    for (const { diskIndex, costNs } of diskTasks) {
      const analysis = this.disks[diskIndex]!.tasks.tryWith({ costNs, periodNs }, test);
      if (!analysis.admitted)
        return {
          ...analysis.refusal,
          message: `on ${this.diskTextOf(diskIndex)}, ${analysis.refusal.message}${advice}`,
        };
    }
    return undefined;
  }
}
