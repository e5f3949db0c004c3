import { createMachine, sendTo } from 'xstate';
import { diskIds } from '../../machines/scsi/ids.ts';
import { engines } from '../../src/kernel/engines.ts';
import { Kernel } from '../../src/kernel/kernel.ts';
import { spawnAs } from '../../src/model/actors/actors.ts';
import { brokenInvariant } from '../../src/model/metrics/invariants.ts';
import { spawnChannel } from '../../src/runtime/channel.ts';
import { withMachines } from '../../src/systems/index.ts';

export interface Arrival {
  name: string;
  at: number;
  disk: number;
  /** Time on the media, in µs. */
  media?: number;
  sector?: number;
  bytes?: number;
  isWrite?: boolean;
}

/**
 * One channel with round figures, so that a sequence can be worked by hand. In µs: arbitration 1, selection 2,
 * reselection 3, command 10, status 20, message 4, data 1000, READ gap 100, host latency 0. So a command holds the bus
 * for 17, a status for 28 and a transfer for 1028, each with its arbitration.
 */
export function runChannel(engine, arrivals: Arrival[], spec: object | ((kernel: Kernel) => object) = {}) {
  const kernel = new Kernel(engines[engine]);
  const { createQueue, createMechanics, machines, ...keys }: any = {
    channel: 0,
    disks: 3,
    access: 'direct',
    tokens: 2,
    maxOutstanding: 2,
    segments: 2,
    hostLatencyNs: 0,
    readGapNs: 100e3,
    timing: {
      arbitrationNs: 1e3,
      selectionNs: 2e3,
      reselectionNs: 3e3,
      commandNs: 10e3,
      statusNs: 20e3,
      messageNs: 4e3,
      dataNs: () => 1000e3,
    },
    createQueue() {
      const requests = [];
      return {
        get size() {
          return requests.length;
        },
        add: (request) => requests.push(request),
        next: () => requests.shift(),
      };
    },
    createMechanics() {
      const mechanics = {
        seekNs: 0,
        rotationNs: 0,
        mediaNs: 0,
        begin: (request) => (mechanics.mediaNs = request.media * 1e3),
      };
      return mechanics;
    },
    ...(typeof spec === 'function' ? spec(kernel) : spec),
  };
  const charts = withMachines(machines);
  const { maxOutstanding, segments, readGapNs } = keys;
  const diskOf = (id, index) => ({
    id,
    maxOutstanding,
    segments,
    readGapNs,
    waitsForSegments: true,
    spawnScheduler: (address, wiring) =>
      spawnAs(kernel, address, charts.scheduler, { ...wiring, ioQueue: createQueue() }),
    createMechanics: (name) => createMechanics(name, index),
  });
  const channel = spawnChannel(kernel, charts, { ...keys, disks: diskIds(keys.disks).map(diskOf) });
  for (const arrival of arrivals) {
    const client = kernel.address(arrival.name);
    const scheduler: any = channel.disks.find(({ id }) => id === arrival.disk).scheduler;
    const request = { isWrite: false, ...arrival, client, scheduler };
    const actions = sendTo(() => scheduler, { type: 'REQUEST', request });
    kernel.spawn(
      client,
      createMachine({ after: { arrival: { actions } } }, { delays: { arrival: arrival.at * 1e3 } }),
      undefined,
    );
  }
  const steps = [];
  kernel.watch((step) => steps.push(step));
  while (kernel.run(1e12, 1) === 1) {
    const broken = kernel.isSettled && brokenInvariant(channel.state);
    if (broken) throw new Error(broken);
  }
  const nameOf = ({ event }) => (event.request ?? event.command?.request)?.name;
  return {
    steps,
    /** "time receiver event", for the steps that `keep` accepts. */
    lines: (keep = (_) => true) =>
      steps.filter(keep).map((step) => `${step.timeNs / 1e3} ${step.to} ${step.delay ?? step.type}`),
    /** "time request", for one type of event at one kind of actor. */
    when: (type, to = '') =>
      steps
        .filter((step) => step.type === type && step.to.startsWith(to))
        .map((step) => `${step.timeNs / 1e3} ${nameOf(step)}`),
  };
}
