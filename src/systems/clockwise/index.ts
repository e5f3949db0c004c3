import {
  backgroundEdfScheduler,
  deltaLScheduler,
  lstScheduler,
  periodicServerScheduler,
  reservingStream,
  type Peer,
  type Request,
} from '../../../machines/index.ts';
import { rolesOf } from '../../../machines/role.ts';
import { grouped } from '../../common/printable.ts';
import { counted } from '../../common/table.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { randomStream } from '../../kernel/random.ts';
import { peer, spawnAs } from '../../model/actors/actors.ts';
import { streamAddress, streamName, type StreamActor, type StreamActors } from '../../model/actors/streams.ts';
import { verdictOf, type Refusal } from '../../model/admission/verdict.ts';
import type { Storage } from '../../model/io/storage.ts';
import { streamPlacementsOf, viewerGroupOf } from '../../model/server/stream-placement.ts';
import { portFor } from '../port-for-chart.ts';
import { defineSystem, type PreparedSystem, type RunningSystem, type ScenarioVerdict } from '../system.ts';
import { AdmissionControl, NO_SPACE, type TestName } from './admission-control.ts';
import { CLOCKWISE_TESTS } from './admission/index.ts';
import { percentText, slackText } from './admission/tasks.ts';
import { spreadOf } from './catalogue.ts';
import { PLACEMENTS, policies, streamKeys, type SchedulerKeys, type Server } from './keys.ts';
import { resultOf, type ClockwiseResult } from './result.ts';
import { createQueues } from './schedulers.ts';
import { ReservingViewer } from './viewer.ts';
import { CLOCKWISE_VIEWS } from './views.ts';

const MAX_TASKS = 2_000_000;
const PROMISING_POLICIES = ['delta-l', 'periodic-server'];

/** The groups take turns, as the paper adds each video with its audio. */
function inTurns(counts: readonly number[]): (readonly [group: number, stream: number])[] {
  return counts
    .flatMap((count, group) => Array.from({ length: count }, (_, stream) => [group, stream] as const))
    .sort((a, b) => a[1] - b[1]);
}

function check(server: Server): void {
  const { scheduler, aperiodic } = server.settings;
  const keys = scheduler as SchedulerKeys;
  if (keys.policy === 'periodic-server' && keys.slice > keys.period)
    throw server.refuse(['scheduler', 'slice'], 'must not be longer than scheduler.period');
  if (aperiodic.limit !== undefined)
    throw server.refuse(['aperiodic', 'limit'], `${keys.policy} rations best-effort work itself. Remove the limit`);
  const tasks = server.groups.reduce((sum, group, index) => sum + server.viewers[index]! * spreadOf(server, group), 0);
  if (tasks > MAX_TASKS) {
    throw server.refuse(
      ['streams'],
      `under ${keys.policy} a stream is a task on each of its disks, and there may be at most ${grouped(MAX_TASKS)}`,
    );
  }
}

function admit(server: Server): ScenarioVerdict & Pick<ClockwiseResult, 'admittedMBps' | 'utilization' | 'slackMs'> {
  const test = server.settings.admission === 'jeffay' ? 'jeffay' : 'delta-l';
  const { policy } = server.settings.scheduler;
  const admission = new AdmissionControl(server, test);
  const streamPlacements = streamPlacementsOf(server);
  const offers = inTurns(server.groups.map(({ group }) => group.count));
  let refusal: Refusal | undefined;
  for (const [group, stream] of offers) {
    const movie = server.groups[group]!.library.choose(randomStream(server.settings.seed, streamName(group, stream)));
    const file = admission.catalogues[group]!.fileOf(movie, streamPlacements[group]![stream]?.placement);
    const answer = file ? admission.open({} as Peer, file) : NO_SPACE;
    if (!Array.isArray(answer)) refusal ??= answer;
  }
  const queues = createQueues(server, admission, { nowNs: 0 });
  for (const disk of queues) disk.takeAdmitted();
  const { streams, admittedMBps, utilization, slackMs } = resultOf(policy, admission, queues);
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
      ...(PROMISING_POLICIES.includes(policy)
        ? []
        : [
            [
              'Beware',
              `${policy} does not keep this promise, and can miss deadlines. Use ${PROMISING_POLICIES.join(' or ')}`,
            ],
          ]),
    ],
  };
}

const charts = { deltaLScheduler, lstScheduler, backgroundEdfScheduler, periodicServerScheduler, reservingStream };

function spawnStreams(
  server: Server,
  admission: AdmissionControl,
  kernel: Kernel,
  chart: typeof reservingStream,
  storage: Storage,
): StreamActors[] {
  const streamPlacements = streamPlacementsOf(server);
  const groups = server.groups.map((resolvedGroup, index) => ({
    viewerGroup: viewerGroupOf(server, resolvedGroup, storage),
    viewers: [] as StreamActor[],
    admission,
    catalogue: admission.catalogues[index]!,
    schedulers: storage.schedulers,
    phaseNs: resolvedGroup.group.phase,
  }));
  // A chart written for version 1 does not tell its reservation when a request has ended.
  const untold = rolesOf(chart) === undefined ? new Map<Peer, ReservingViewer>() : undefined;
  if (untold) {
    kernel.listen('completed', (notice) => {
      const { request } = notice as typeof notice & { readonly request: Request };
      untold.get(request.client)?.endRequest(request);
    });
  }
  for (const [index, stream] of inTurns(server.viewers)) {
    const { count, whenLate } = server.groups[index]!.group;
    const group = groups[index]!;
    const address = streamAddress(kernel, index, stream);
    const random = randomStream(server.settings.seed, address.id);
    const viewer = new ReservingViewer(group, peer(address), random, stream < count, streamPlacements[index]![stream]);
    untold?.set(peer(address), viewer);
    const input = { viewer, reservation: viewer, segments: group.catalogue.segments, whenLate };
    group.viewers.push({ address, state: spawnAs(kernel, address, chart, input) });
  }
  return groups;
}

function start(server: Server, kernel: Kernel, own: typeof charts): RunningSystem<ClockwiseResult> {
  const { policy } = server.settings.scheduler as SchedulerKeys;
  const admission = new AdmissionControl(server, server.settings.admission as TestName);
  const queues = createQueues(server, admission, kernel);
  const chart = {
    'delta-l': own.deltaLScheduler,
    lst: own.lstScheduler,
    'background-edf': own.backgroundEdfScheduler,
    'periodic-server': own.periodicServerScheduler,
  }[policy];
  return {
    spawnScheduler(address, wiring, { index }) {
      const ioQueue = portFor(chart, queues[index]!, () => queues[index]!.takeAdmitted());
      return spawnAs(kernel, address, chart, { ...wiring, ioQueue });
    },
    spawnStreams(storage) {
      const groups = spawnStreams(server, admission, kernel, own.reservingStream, storage);
      for (const disk of queues) disk.takeAdmitted();
      return groups;
    },
    result: () => resultOf(policy, admission, queues),
  };
}

/** Clockwise, after Bosch and Mullender 2000. */
export const clockwise = defineSystem({
  title: 'Clockwise',
  policies,
  streamKeys,
  charts,
  tests: ['delta-l', 'jeffay'],
  fileTests: CLOCKWISE_TESTS,
  placements: PLACEMENTS,
  notices: ['modeChanged'],
  views: CLOCKWISE_VIEWS,
  soak: {
    promisingPolicies: PROMISING_POLICIES,
    schedulerKeys: (pick) => ({ slice: pick('50 ms', '100 ms'), alsoSlack: pick(true, false) }),
  },
  undoneWork: ({ recordingsCutShort }: ClockwiseResult) =>
    recordingsCutShort > 0 ? `${counted(recordingsCutShort, 'recording')} ran out of room and had to stop` : undefined,
  prepare(server): PreparedSystem<typeof charts, ClockwiseResult> {
    check(server);
    return { admit: () => admit(server), start: (kernel, own) => start(server, kernel, own) };
  },
});
