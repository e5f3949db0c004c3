import type { DispatcherInput, Peer, ReservingInput } from '../../../machines/index.ts';
import { grouped } from '../../common/printable.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { randomStream } from '../../kernel/random.ts';
import { verdictOf, type Refusal } from '../../model/admission/verdict.ts';
import { placementOf, streamName, streamPlacementsOf } from '../../model/server/stream-placement.ts';
import { peer, type Machines } from '../../runtime/channel.ts';
import type { Viewer } from '../../script/event-injector.ts';
import type { RunningSystem, ScenarioVerdict, System } from '../system.ts';
import { percentText, slackText } from './admission/tasks.ts';
import { spreadOf } from './catalogue.ts';
import type { SchedulerKeys } from './keys.ts';
import { resultOf, type ClockwiseResult } from './result.ts';
import { NO_SPACE, Server, type TestName } from './server.ts';
import { ReservingViewer } from './viewer.ts';

export type { ClockwiseResult } from './result.ts';

const MAX_TASKS = 2_000_000;

/** The groups take turns, as the paper adds each video with its audio. */
function inTurns(counts: readonly number[]): (readonly [group: number, stream: number])[] {
  return counts
    .flatMap((count, group) => Array.from({ length: count }, (_, stream) => [group, stream] as const))
    .sort((a, b) => a[1] - b[1]);
}

function check(plan: ResolvedScenario): void {
  const { scheduler, aperiodic } = plan.settings;
  const keys = scheduler as SchedulerKeys;
  if (keys.policy === 'periodic-server' && keys.slice > keys.period)
    throw plan.refuse(['scheduler', 'slice'], 'must not be longer than scheduler.period');
  if (aperiodic.limit !== undefined)
    throw plan.refuse(['aperiodic', 'limit'], `${keys.policy} rations best-effort work itself. Remove the limit`);
  const tasks = plan.groups.reduce((sum, group, index) => sum + plan.viewers[index]! * spreadOf(plan, group), 0);
  if (tasks > MAX_TASKS) {
    throw plan.refuse(
      ['streams'],
      `under ${keys.policy} a stream is a task on each of its disks, and there may be at most ${grouped(MAX_TASKS)}`,
    );
  }
}

function admit(
  plan: ResolvedScenario,
): ScenarioVerdict & Pick<ClockwiseResult, 'admittedMBps' | 'utilization' | 'slackMs'> {
  const test = plan.settings.admission === 'jeffay' ? 'jeffay' : 'delta-l';
  const server = new Server(plan, { nowNs: 0 }, test);
  const streamPlacements = streamPlacementsOf(plan);
  const offers = inTurns(plan.groups.map(({ group }) => group.count));
  let refusal: Refusal | undefined;
  for (const [group, stream] of offers) {
    const movie = plan.groups[group]!.library.choose(randomStream(plan.settings.seed, streamName(group, stream)));
    const file = server.catalogues[group]!.fileOf(movie, streamPlacements[group]![stream]?.placement);
    const answer = file ? server.open({} as Peer, file) : NO_SPACE;
    if (!Array.isArray(answer)) refusal ??= answer;
  }
  const { streams, admittedMBps, utilization, slackMs } = resultOf(server);
  return {
    ...verdictOf(refusal),
    test,
    streams: { offered: offers.length, admitted: streams },
    admittedMBps,
    utilization,
    slackMs,
    rows: [
      ['Admitted bandwidth', `${admittedMBps.toFixed(2)} MB/s`],
      ['Utilisation', `${percentText(utilization)} on the busiest disk`],
      ['Slack ΔL', slackText(slackMs)],
    ],
  };
}

function start(plan: ResolvedScenario, kernel: Kernel, machines: Machines): RunningSystem {
  const server = new Server(plan, kernel, plan.settings.admission as TestName);
  const machine = {
    'delta-l': machines.deltaLScheduler,
    lst: machines.lstScheduler,
    'background-edf': machines.backgroundEdfScheduler,
    'periodic-server': machines.periodicServerScheduler,
  }[server.keys.policy];
  return {
    scheduler: (diskIndex, wiring) => ({
      machine,
      input: { ...wiring, ioQueue: server.disks[diskIndex]! } satisfies DispatcherInput,
    }),
    spawnStreams(storage) {
      const streamPlacements = streamPlacementsOf(plan);
      const { schedulers } = storage;
      const groups = plan.groups.map(({ group: { viewers: sessionModel, records, phase }, library }, index) => ({
        viewerGroup: {
          storage,
          placement: placementOf(plan, plan.groups[index]!),
          library,
          sessionModel,
          records,
          isOpen: true,
        },
        viewers: [] as Viewer[],
        server,
        catalogue: server.catalogues[index]!,
        schedulers,
        phaseNs: phase,
      }));
      for (const [index, stream] of inTurns(plan.viewers)) {
        const { count, whenLate } = plan.groups[index]!.group;
        const reservingGroup = groups[index]!;
        const address = kernel.address(streamName(index, stream));
        const random = randomStream(plan.settings.seed, address.id);
        const viewer = new ReservingViewer(
          reservingGroup,
          peer(address),
          random,
          stream < count,
          streamPlacements[index]![stream],
        );
        const input: ReservingInput = {
          viewer,
          reservation: viewer,
          segments: reservingGroup.catalogue.segments,
          whenLate,
        };
        reservingGroup.viewers.push({ address, state: kernel.spawn(address, machines.reservingStream, input) });
      }
      return groups;
    },
    result: () => resultOf(server),
  };
}

/** Clockwise, after Bosch and Mullender 2000. */
export const clockwise: System = (plan) => {
  check(plan);
  return { admit: () => admit(plan), start: (kernel, machines) => start(plan, kernel, machines) };
};
