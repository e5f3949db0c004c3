import { expect, it } from 'vitest';
import { SimulatedSource } from '../../src/trace/scenario-source.ts';
import { explain } from '../../src/trace/why.ts';
import { verdict } from '../../src/trace/why-text.ts';
import { scratchFile } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';
import { traceOf } from './records.ts';

const open = async (scenario) =>
  traceOf(await SimulatedSource.open(scratchFile(JSON.stringify(scenario), 'server.json'), {}));

it('why names the later requests that the drive took first', async () => {
  const trace = await open({
    duration: '1 s',
    channels: { link: 'sata-600' },
    disks: { model: { kind: 'textbook' } },
    scheduler: { policy: 'fcfs' },
    requests: [10, 190, 20, 30, 199].map((cylinder) => ({ cylinder })),
  });
  const [far, near, last] = [2, 3, 5].map((id) => explain(trace, trace.operations.get(id)));
  expect([far, near, last].map(({ driveQueue }) => driveQueue.passedOverFor)).toEqual([[3, 4], [], []]);
  expect(verdict(far)).toContain('was passed over there for 2 commands that came later');
  expect(verdict(last)).not.toContain('passed over');
});

it.each(['exos-x24', 'intel-s4500'])(
  'a trace of %s with writes and faults opens, and follows each request to its end',
  async (model) => {
    const scenario = {
      duration: '2 s',
      channels: { link: 'sas-1200' },
      disks: { count: 2, model },
      background: [{ random: true, outstanding: 24, writes: 0.6, size: '2 MiB', count: 120 }],
      timeline: [
        { at: '60 ms', do: 'reset-channel', for: '1 ms' },
        { at: '120 ms', do: 'fail-disk', disk: 1, for: '20 ms' },
      ],
    };
    const file = scratchFile('', 'run.jsonl');
    expect(
      spindle(['trace', scratchFile(JSON.stringify(scenario), 'server.json'), '--to', '2s', '--out', file]).status,
    ).toBe(0);
    expect(spindle(['why', file, '100']).status).toBe(0);
    const operations = [...(await open(scenario)).operations.values()];
    expect(
      operations.map(({ moves }) => moves.findIndex(({ stage }) => stage === 'done') === moves.length - 1),
    ).toEqual(Array(120).fill(true));
  },
);
