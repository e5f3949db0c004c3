import type { Kernel } from '../kernel/kernel.ts';
import type { TraceRecord } from './format.ts';
import { jsonLines } from './json-lines.ts';
import { writeWhole } from './output-file.ts';
import { Recorder, type About } from './recorder.ts';

export interface CounterexampleInfo {
  readonly property: string;
  readonly summary: string;
  readonly model: {
    readonly disks: number;
    readonly access: string;
    readonly tokens: number;
    readonly maxOutstanding: number;
    readonly segments: number;
    readonly assumptions: readonly string[];
  };
  /** The SCSI id that starves. */
  readonly disk?: number;
  readonly story: readonly { readonly sequence: number; readonly text: string }[];
  /** The sequence of the loop's first event. The loop runs to the last event. */
  readonly loopFrom?: number;
}

function aboutOf({ property, summary, model, disk, story, loopFrom }: CounterexampleInfo): About {
  const { access, maxOutstanding, segments, assumptions } = model;
  return {
    name: `counterexample to ${property}`,
    server: { access, maxOutstanding, segments: Number.isFinite(segments) ? segments : null },
    fromNs: 0,
    counterexample: { property, summary, assumptions: [...assumptions], disk, story: [...story], loopFrom },
  };
}

/**
 * Records the events that `play` delivers on a kernel whose actors are spawned and have had none yet. `about` is read
 * again after `play`, which may therefore fill in the story and the loop as it goes.
 */
export async function writeCounterexampleTrace(
  path: string,
  about: CounterexampleInfo,
  kernel: Kernel,
  play: () => void,
): Promise<void> {
  const records: TraceRecord[] = [];
  const recorder = new Recorder((record) => records.push(record), aboutOf(about), kernel.liveActors(), []);
  const stopWatching = kernel.watch((step) => recorder.record(step));
  try {
    play();
  } finally {
    stopWatching();
  }
  recorder.end(kernel.nowNs);
  Object.assign(records[0]!, aboutOf(about));
  await writeWhole(path, [], (write) => records.forEach(jsonLines(write)));
}
