import type { Kernel } from '../kernel/kernel.ts';
import { writeWhole } from '../node/output-file.ts';
import { jsonLines } from './json-lines.ts';
import { Recorder, type About } from './recorder.ts';

/** Records the events that `play` delivers on a kernel whose actors are spawned and have had none yet. */
export function writeCounterexampleTrace(
  path: string,
  { server, counterexample }: Required<Pick<About, 'server' | 'counterexample'>>,
  kernel: Kernel,
  play: () => void,
): Promise<void> {
  const about = { name: `counterexample to ${counterexample.property}`, server, fromNs: 0, counterexample };
  return writeWhole(path, [], (write) => {
    const recorder = new Recorder(jsonLines(write), about, kernel);
    kernel.watch((step) => recorder.record(step));
    play();
    recorder.end(kernel.nowNs);
  });
}
