// The types of the first release, against those that the build has just written. What Spindle gives a program must
// still be all that it was, and what a program gives Spindle must still be enough.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../scratch-files.ts';
import { root } from '../ui/cli/spindle.ts';

const words = (text) => text.trim().split(/\s+/);

/** By module: the types that a program only receives, those that it only writes, and those that go both ways. */
const TYPES = {
  'spindle-sim': {
    received: words(`CheckResult Story Verdict Spread ChannelState DiskState AdmitResult RunResult Controls
      SimulationEvent Miss Comparison DiskRequest Capacity StudyResult ServerPlan`),
    written: words(`CheckOptions Property Scenario SimulationOptions Action Expectation OwnArrivals OwnDrive
      OwnPlacement CapacityOptions RunStudyOptions StudyFile PlanOptions`),
    both: [],
    opaque: words('InputError SimulationError Machines Simulation Pool Study Volume Partition OwnPolicy'),
  },
  'spindle-sim/machines': {
    received: words(`BackgroundContext ControllerContext MechanismContext AdapterContext ImmediateServerContext
      TokenContext SchedulerContext BusContext StreamContext DispatcherContext ReservingContext CmfsSchedulerContext
      CmfsSessionContext RtOptClientContext RtOptPlannerContext PrefetcherContext RtOptSchedulerContext`),
    written: words('Notice SpindleEvent'),
    both: words(`Arrivals BackgroundInput Arbitration Slots Turns ControllerInput Mechanics MechanismInput Cache
      Electronics Firmware Overlap TargetTiming Access AdapterInput ImmediateServerInput TokenInput RequestQueue
      SchedulerInput BusInput BusTiming StreamInput Viewer Command Request DeadlineQueues DispatcherInput Reservation
      ReservingInput FileSystem Hysteresis NonRealTimeQueues SessionNews CmfsSchedulerInput CmfsSessionInput Fifo
      SessionClient ServiceClass RtOptClientInput RtOptViewer BlockAdmission RtOptPlannerInput BufferDeadlines
      GreedyChoice LazyScan PrefetcherInput PrefetchQueue RtOptSchedulerInput RtOptViewing`),
    opaque: ['Peer'],
  },
  'spindle-sim/matchers': { received: ['SpindleMatchers'], written: [], both: [], opaque: [] },
};

const pinned = (name) => join(root, 'test/promises/version-1', name);
const releasedTypes = () => readFileSync(pinned('types.d.ts'), 'utf8');

function comparisons() {
  const lines = Object.entries(TYPES).flatMap(([module, { received, written, both, opaque }]) => {
    const now = (name) => `import('${module}').${name}`;
    return [
      ...[...received, ...both].map((name) => `(now: ${now(name)}): Released${name} => now;`),
      ...[...written, ...both].map((name) => `(then: Released${name}): ${now(name)} => then;`),
      ...opaque.map((name) => `(_: ${now(name)}) => {};`),
    ];
  });
  // Each released type is compared by itself. Where it names another exported type, that stands for today's.
  const declarations = releasedTypes()
    .replace(/^export type (\w+)/gm, 'type Released$1')
    // The one type that has grown, as docs/architecture.md says: a capacity may now be limited by space or by a fault.
    .replace(/'disks' \| 'buffer' \| 'channel'/g, "$& | 'space' | 'fault'");
  const imports = Object.entries(TYPES).map(
    ([module, { received, written, both }]) =>
      `import type { ${[...received, ...written, ...both].join()} } from '${module}';`,
  );
  return [...imports, declarations, ...lines].join('\n');
}

it('the released types and the released programs compile against the built package', () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/spindle-sim'));
  for (const name of ['@types', 'rxjs', 'xstate', 'zod'])
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  copyFileSync(pinned('programs.ts'), join(folder, 'programs.ts'));
  writeFileSync(join(folder, 'comparisons.ts'), comparisons());
  const flags = words('--strict --noEmit --module nodenext --target es2023 --types node --skipLibCheck');
  const compiler = [join(root, 'node_modules/typescript/bin/tsc'), ...flags, 'programs.ts', 'comparisons.ts'];
  const { status, stdout } = spawnSync(process.execPath, compiler, { cwd: folder, encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

it('every released type is compared', () => {
  const released = [...releasedTypes().matchAll(/^export type (\w+)/gm)].map(([, name]) => name);
  expect(Object.values(TYPES).flatMap(Object.values).flat()).toEqual(expect.arrayContaining(released));
});
