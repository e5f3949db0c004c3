// Programs written against the first release. They are never edited; program-results.json holds what each gave then.
import { filter, toArray } from 'rxjs';
import {
  admit,
  always,
  boundedWait,
  byActor,
  byType,
  capacity,
  check,
  compare,
  createSimulation,
  definePolicy,
  defineScenario,
  misses,
  ns,
  parameter,
  planServer,
  simulate,
  sometimes,
  Volume,
  type DiskRequest,
  type Machines,
  type Scenario,
} from 'spindle-sim';
import {
  cmfsSession,
  diskController,
  diskMechanism,
  hostAdapter,
  reservingStream,
  rtOptPrefetcher,
  rtOptScheduler,
  scheduler,
  scsiBus,
  type Request,
  type RequestQueue,
} from 'spindle-sim/machines';
import { and, assign, createActor, createMachine, not, or, raise, sendTo } from 'xstate';

const server = defineScenario({
  duration: '4 s',
  channels: { count: 2, access: 'fair-tokens' },
  disks: { perChannel: 3 },
  streams: [{ count: 50 }, { count: 4, records: true }],
  background: [{ every: '40 ms', writes: 0.5 }],
  timeline: [{ at: '1 s', do: 'fail-disk', disk: 1, for: '300 ms' }],
});

const onBothEngines = async (scenario: Scenario | string, machines: Partial<Machines>, set = {}) => [
  await simulate(scenario, { machines, set }),
  await simulate(scenario, { machines, set: { ...set, duration: '300 ms', warmup: '0 s' }, engine: 'xstate' }),
];

export const providedGuard = () =>
  onBothEngines('status-starvation', {
    diskController: diskController.provide({
      guards: { hasPendingStatus: ({ context }) => context.transfers.length === 0 },
    }),
  });

export const providedGuardOfGuards = () =>
  onBothEngines(server, {
    diskController: diskController.provide({
      guards: {
        hasPendingStatus: or([and(['gapIsOver', not('gapIsOver')]), ({ context }) => context.statuses.length > 0]),
      },
    }),
  });

export const providedDelays = () =>
  onBothEngines(server, {
    scsiBus: scsiBus.provide({ delays: { commandTime: ns('1 ms') } }),
    diskMechanism: diskMechanism.provide({ delays: { seekTime: ({ context }) => 2 * context.mechanics.seekNs } }),
  });

export const providedDriveActions = () =>
  onBothEngines(
    server,
    {
      diskMechanism: diskMechanism.provide({
        actions: {
          tellController: sendTo(({ context }) => context.controller, { type: 'ACCESS_DONE' }),
          reportFailure: sendTo(({ context }) => context.controller, { type: 'ACCESS_FAILED' }),
          reportWatermark: sendTo(({ context }) => context.controller, { type: 'WATERMARK' }),
        },
      }),
      diskController: diskController.provide({
        guards: { gapIsOver: ({ context }) => context.pastGap.length > 0 },
        actions: { endAccess: assign({ forMedia: ({ context }) => context.forMedia.slice(1) }) },
      }),
    },
    { 'channels.access': 'direct', 'disks.transfer': 'overlapped' },
  );

export const providedTokenActions = () =>
  onBothEngines(server, {
    hostAdapter: hostAdapter.provide({
      guards: { mustDrain: ({ context }) => context.heldTokens.length > 0 },
      actions: {
        useIdleToken: raise(({ context }, { disk }) => ({
          type: 'ISSUE_READ',
          disk,
          token: context.idleTokens.at(-1)!,
        })),
        markTokenBusy: assign({
          idleTokens: ({ context }, { token }) => context.idleTokens.filter((idle) => idle !== token),
          heldTokens: ({ context }, { disk, token }) =>
            [...context.heldTokens, { disk, token }].sort((a, b) => a.disk - b.disk),
        }),
      },
    }),
  });

const comingAndGoing = (policy: string, admission: string): Scenario => ({
  duration: '6 s',
  channels: { count: 2 },
  admission: admission as 'none',
  scheduler: { policy },
  streams: [{ count: 6, rate: '1.5 Mbit/s', movies: { length: '2 s' }, viewers: { think: '300 ms' } }],
  background: [{ every: '50 ms' }],
  timeline: [
    { at: '1 s', do: 'leave', count: 3 },
    { at: '2 s', do: 'join', count: 2 },
    { at: '3 s', do: 'jump' },
  ],
});

export const providedClockwiseActions = () =>
  onBothEngines(comingAndGoing('delta-l', 'delta-l'), {
    reservingStream: reservingStream.provide({
      actions: {
        reserve: sendTo(({ context }) => context.toReserve[0]!, { type: 'RESERVE' }),
        unreserve: sendTo(({ context }) => context.toUnreserve[0]!, { type: 'UNRESERVE' }),
      },
    }),
  });

export const providedCmfsActions = () =>
  onBothEngines(comingAndGoing('greedy', 'workahead'), {
    cmfsSession: cmfsSession.provide({
      actions: { tellScheduler: sendTo(({ context }) => context.fifo!.scheduler, { type: 'SESSION_CHANGED' }) },
    }),
  });

export const providedRtOptGuards = () =>
  onBothEngines(comingAndGoing('rt-opt', 'rt-opt'), {
    rtOptPrefetcher: rtOptPrefetcher.provide({
      guards: {
        aStartHasCome: ({ context }) => context.order.hasCandidate(),
        bufferIsFull: ({ context }) => context.buffersHeld >= 3,
      },
    }),
    rtOptScheduler: rtOptScheduler.provide({
      guards: { fitsBeforeNextStart: ({ context }) => 2 * context.ioQueue.bestEffortNs() <= context.ioQueue.slackNs() },
    }),
  });

export async function liveActors() {
  const simulation = await createSimulation(server);
  const samples: unknown[] = [];
  for (let ms = 250; ms < 2000; ms += 250) {
    simulation.runUntil(`${ms} ms`);
    const { bus, adapter, tokens, disks, maxOutstanding, segments } = simulation.channels[1]!;
    samples.push({
      backlog: simulation.backlog,
      limits: [maxOutstanding, segments],
      bus: [bus.value, bus.context.owner, bus.context.contenders],
      adapter: [
        adapter.value,
        adapter.context.commands.length,
        adapter.context.heldTokens.map(({ disk, token }) => [disk, token]),
      ],
      tokens: tokens.map((token) => [token.isIn('held'), token.context.disk]),
      disks: disks.map(({ id, scheduler: { context }, controller, mechanism }) => [
        id,
        context.ioQueue.size,
        context.outstanding.length,
        controller.value,
        controller.context.statuses.length,
        controller.context.transfers.length,
        controller.context.segmentsInUse,
        mechanism.value,
      ]),
    });
  }
  return samples;
}

const shown = (request: DiskRequest) => {
  const { id, diskIndex, sector, cylinder, bytes, issuedNs, deadlineNs, block, isWrite, isBackground, traced } =
    request;
  return [
    id,
    diskIndex,
    sector,
    cylinder,
    bytes,
    issuedNs,
    String(deadlineNs),
    block,
    isWrite,
    isBackground,
    traced?.bytes,
    traced?.hasEnded,
  ];
};

export async function observedEvents() {
  const simulation = await createSimulation(server);
  const seen: Record<string, unknown[]> = { misses: [], tokens: [], steps: [] };
  simulation.events$
    .pipe(misses())
    .subscribe(({ request, lateByNs, failed }) => seen['misses']!.push([shown(request), lateByNs, failed]));
  simulation.events$
    .pipe(
      byActor('token'),
      byType('TAKE_TOKEN'),
      filter(({ timeNs }) => timeNs < ns('200 ms')),
      toArray(),
    )
    .subscribe(
      (events) => (seen['tokens'] = events.map(({ sequence, from, to, cause }) => [sequence, from, to, cause])),
    );
  for (let step = 0; step < 60; step++) {
    const { timeNs, to, type, before, after, notices } = simulation.step()!;
    seen['steps']!.push({ timeNs, to, type, before, after, notices: notices.map((notice) => notice.type) });
  }
  simulation.run();
  return seen;
}

export async function splitTraceRequests() {
  const set = {
    'disks.perChannel': 3,
    'background.0.devices': 'striped',
    'background.0.stripe': '8 KiB',
    'background.0.split': '4 KiB',
    'background.0.count': 40,
  };
  const simulation = await createSimulation('block-trace', { set });
  const ended: unknown[] = [];
  simulation.events$.subscribe(({ notices }) => {
    for (const notice of notices) if (notice.type === 'completed') ended.push(shown(notice.request as DiskRequest));
  });
  simulation.runUntil('300 ms');
  const midway = simulation.result();
  simulation.run();
  return { ended, midway, result: simulation.result() };
}

export const ownParts = () =>
  simulate({
    duration: '5 s',
    parts: {
      policies: {
        nearest: definePolicy({
          parameters: { patience: parameter.time('300 ms') },
          memory: () => ({ choices: 0 }),
          choose({ queue, arm, nowNs, drive, memory }, { patience }) {
            if (++memory.choices % 7 === 0 || nowNs - queue[0].issuedNs > patience) return queue[0];
            return queue.toSorted((a, b) => drive.estimateNs(arm, a) - drive.estimateNs(arm, b))[0];
          },
        }),
      },
      placements: {
        byMovie: ({ movie, block }, { disks, slots }) => ({ disk: movie % disks, slot: (97 * block) % slots }),
      },
      arrivals: {
        *pairs({ random, disks, sectors }) {
          for (;;)
            yield* [
              { afterNs: random() * ns('90 ms'), withinNs: ns('20 ms') },
              { afterNs: 0, write: true, disk: disks - 1, sector: sectors - 8 },
            ];
        },
      },
      drives: {
        linear: {
          cylinders: 1000,
          sectorsPerCylinder: 2000,
          access: ({ fromCylinder, cylinder, bytes }) => ({
            seekNs: 3e4 * Math.abs(cylinder - fromCylinder),
            mediaNs: 100 * bytes,
          }),
        },
      },
    },
    scheduler: { policy: 'nearest' },
    layout: { placement: 'byMovie' },
    disks: { perChannel: 2, model: 'linear' },
    streams: [{ count: 12 }],
    background: [{ arrivals: 'pairs' }],
    script: ({ at, act }) => at('1 s', () => act({ do: 'burst', count: 9, within: '100 ms' })),
    expect: [
      { value: 'realtime.missed', equals: 0 },
      { ratio: 'disks.*.busWaitMs.max', atMost: 1 },
      { never: { type: 'stalled' } },
    ],
  });

export function chartOnItsOwn() {
  const heard: string[] = [];
  const peer = createActor(
    createMachine({ on: { '*': { actions: ({ event }) => void heard.push(event.type) } } }),
  ).start();
  const waiting: Request[] = [];
  const ioQueue: RequestQueue = {
    get size() {
      return waiting.length;
    },
    add: (request) => void waiting.push(request),
    next: () => waiting.pop()!,
  };
  const actor = createActor(scheduler, { input: { disk: 0, adapter: peer, maxOutstanding: 1, ioQueue } }).start();
  const requests = [0, 1, 2].map((): Request => ({ isWrite: false, client: peer, scheduler: peer }));
  for (const request of requests) actor.send({ type: 'REQUEST', request });
  actor.send({ type: 'COMPLETED', request: requests[0]! });
  const { value, context } = actor.getSnapshot();
  return { heard, value, outstanding: context.outstanding.map((request) => requests.indexOf(request)) };
}

export const checkedModels = async () => [
  await check({ disks: 2, access: 'fair-tokens' }),
  await check({ disks: 3, maxOutstanding: 1, access: 'direct' }),
  await check({ disks: 2, segments: 1 }),
  await check({ disks: 4, walks: 5, walkSteps: 300 }),
  await check({
    disks: 2,
    machines: {
      hostAdapter: hostAdapter.provide({ guards: { mustDrain: ({ context }) => context.heldTokens.length > 0 } }),
    },
    properties: {
      fewCommands: always(({ adapter }) => adapter.context.commands.length <= 5),
      bothTokensHeld: sometimes(({ tokens }) => tokens.every((token) => token.isIn('held'))),
      quickStatus: boundedWait({ waiting: ({ controller }) => controller.context.statuses.length, atMost: 1 }),
    },
  }),
];

export const admissions = () =>
  Promise.all(
    ['clockwise-server', 'cmfs-server', 'prefetch-admission', 'lazy-or-greedy', 'three-blocks'].map((name) =>
      admit(name),
    ),
  );

const small = defineScenario({ duration: '8 s', disks: { perChannel: 2 }, streams: [{ count: 8 }] });

export const experiments = async () => ({
  capacity: await capacity(small, { jobs: 0 }),
  comparison: await compare(small, {
    variants: { edf: { 'scheduler.policy': 'edf' }, scan: { 'scheduler.policy': 'scan' } },
    seeds: 2,
  }),
  plan: await planServer(
    { ...small, plan: { channels: '1..2', blockSize: '256 KiB', outlast: 5 } },
    { streams: 20, jobs: 0 },
  ),
});

export function partitions() {
  const volume = new Volume(3, 200_000);
  const partition = volume.create({ disks: [2, 0], unitBytes: 2 ** 19 }, 9)!;
  const places = () => [0, 1, 5, 8].map((unit) => [partition.diskIndexOf(unit), partition.sectorOf(unit)]);
  const before = places();
  return [
    before,
    partition.rearrange({ disks: [1] }),
    places(),
    partition.units,
    volume.usedBytes,
    volume.blocksPerDisk,
  ];
}
