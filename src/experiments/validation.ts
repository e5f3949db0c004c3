import { BACKGROUND_CLIENT } from '../../machines/clients/background-client.ts';
import type { Arrivals } from '../../machines/index.ts';
import { grouped } from '../common/printable.ts';
import { meanOf } from '../common/sums.ts';
import { NS_PER_MS, NS_PER_S } from '../common/units.ts';
import { resolveScenario, type ResolvedScenario } from '../config/resolve.ts';
import { objectSource } from '../config/source.ts';
import { readMeasuredTrace, type MeasuredRequest } from '../formats/block.ts';
import { fileError } from '../formats/file-error.ts';
import { engines, type EngineName } from '../kernel/engines.ts';
import { Kernel } from '../kernel/kernel.ts';
import { addressOf, peer, spawnAs } from '../model/actors/actors.ts';
import { sectorsIn } from '../model/drives/drive.ts';
import type { DiskRequest } from '../model/io/operation.ts';
import { Storage } from '../model/io/storage.ts';
import { RAW_DISKS } from '../model/layout/layout.ts';
import { nodeFiles } from '../node/files.ts';
import { spawnChannels } from '../runtime/channels.ts';
import { withMachines } from '../systems/index.ts';

export interface ValidationOptions {
  /** It sets the platter's angle at the start, which a trace does not record. */
  readonly seed?: number;
  readonly engine?: EngineName;
  /** Such as "10 MB/s". By default the drive's files alone say how fast its bus is. */
  readonly busRate?: string;
}

export interface Agreement {
  readonly requests: number;
  readonly measuredMeanMs: number;
  readonly simulatedMeanMs: number;
  readonly demeritMs: number;
}

export interface Validation extends Agreement {
  readonly version: 1;
  readonly reads: Agreement;
  readonly writes: Agreement;
  readonly cacheHits: number;
}

/** Response times in rising order. */
export interface Distributions {
  readonly measuredMs: Float64Array;
  readonly simulatedMs: Float64Array;
}

export interface Replayed {
  readonly validation: Validation;
  readonly distributions: Distributions;
  /** If not, data crossed the bus in no time, and the simulated times are too short. */
  readonly hasBusTime: boolean;
}

const MAX_IDLE_DAYS = 50;
const NO_TIME = '0 s';

/** A trace's times are from issue to completion at the drive, so the host and the bus's phases take none. */
function resolveBench(
  model: string,
  { seed = 1, busRate = 'unlimited' }: ValidationOptions,
): Promise<ResolvedScenario> {
  const phases = ['arbitration', 'selection', 'reselection', 'command', 'status', 'message', 'dataOverhead'];
  const timing = Object.fromEntries(phases.map((phase) => [phase, NO_TIME]));
  const channels = { rate: busRate, maxOutstanding: 1, hostLatency: NO_TIME, readGap: NO_TIME, timing };
  const scenario = { seed, channels, disks: { model }, scheduler: { policy: 'fcfs' }, script: () => undefined };
  // Mistakes are in the command's arguments, so they are named as such and not as keys.
  return resolveScenario({
    ...objectSource(nodeFiles, scenario, 'validate'),
    placeOf: ([key]) => (key === 'channels' ? '--bus-rate' : 'DRIVE'),
  });
}

function checkFit(path: string, trace: readonly MeasuredRequest[], sectors: number): void {
  let idleNs = 0;
  for (const { sector, bytes, gapNs, line } of trace) {
    if (sector + sectorsIn(bytes) > sectors) {
      throw fileError(
        path,
        `the request ends past the drive's ${grouped(sectors)} blocks. Check that the trace was measured on this drive.`,
        line,
      );
    }
    if ((idleNs += gapNs) > MAX_IDLE_DAYS * 86_400 * NS_PER_S) {
      throw fileError(
        path,
        `the idle times add up to more than the limit of ${MAX_IDLE_DAYS} days. They must be in µs.`,
        line,
      );
    }
  }
}

/** Replays the trace in a closed loop through one channel's actors. */
function replay(
  resolved: ResolvedScenario,
  trace: readonly MeasuredRequest[],
  engine: EngineName,
): { responsesNs: number[]; cacheHits: number } {
  const kernel = new Kernel(engines[engine]);
  const machines = withMachines();
  const [channel] = spawnChannels(kernel, machines, resolved);
  const storage = new Storage(kernel, resolved.disks, [peer(channel!.disks[0]!.scheduler)]);
  const client = addressOf(kernel, { role: BACKGROUND_CLIENT }, [0]);
  const outcome = { responsesNs: [] as number[], cacheHits: 0 };
  let issued = 0;
  const arrivals: Arrivals = {
    maxOutstanding: 1,
    hasMore: () => issued < trace.length,
    nextGapNs: () => Math.round(trace[issued - 1]?.gapNs ?? 0),
    nextRequest() {
      const { sector: offset, bytes, isWrite } = trace[issued++]!;
      const place = { layout: RAW_DISKS, file: resolved.disks[0]!, offset };
      return storage.submit({ ...place, client: peer(client), bytes, isWrite, deadlineNs: Infinity, block: -1 });
    },
  };
  kernel.listen('cacheHit', () => outcome.cacheHits++);
  kernel.listen('completed', (notice) => {
    outcome.responsesNs.push(kernel.nowNs - (notice as unknown as { request: DiskRequest }).request.issuedNs);
  });
  spawnAs(kernel, client, machines.backgroundClient, { arrivals });
  kernel.run(Number.MAX_SAFE_INTEGER, Infinity);
  if (outcome.responsesNs.length < trace.length) throw new Error(`request ${issued} of the trace never ended`);
  return outcome;
}

/** The demerit of Ruemmler and Wilkes 1994 is the root mean square of the horizontal distance between the two distributions. */
function agreementOf({ measuredMs, simulatedMs }: Distributions): Agreement {
  if (measuredMs.length === 0) return { requests: 0, measuredMeanMs: 0, simulatedMeanMs: 0, demeritMs: 0 };
  return {
    requests: measuredMs.length,
    measuredMeanMs: meanOf(measuredMs),
    simulatedMeanMs: meanOf(simulatedMs),
    demeritMs: Math.sqrt(meanOf(measuredMs.map((ms, rank) => (simulatedMs[rank]! - ms) ** 2))),
  };
}

/** `drive` is a drive file or a name from the catalogue; `tracePath` a trace in DiskSim's validation format. */
export async function validateDrive(
  drive: string,
  tracePath: string,
  options: ValidationOptions = {},
): Promise<Replayed> {
  const resolved = await resolveBench(drive, options);
  const trace = await readMeasuredTrace(nodeFiles, tracePath);
  const { sectors, firmware } = resolved.disks[0]!.drive;
  checkFit(tracePath, trace, sectors);
  const { responsesNs, cacheHits } = replay(resolved, trace, options.engine ?? 'compiled');
  const measuredNs = trace.map((request) => request.measuredNs);
  const distributionsOf = (counts: (request: MeasuredRequest) => boolean): Distributions => {
    const sorted = (timesNs: readonly number[]): Float64Array =>
      Float64Array.from(
        timesNs.filter((_, index) => counts(trace[index]!)),
        (ns) => ns / NS_PER_MS,
      ).sort();
    return { measuredMs: sorted(measuredNs), simulatedMs: sorted(responsesNs) };
  };
  const distributions = distributionsOf(() => true);
  const reads = agreementOf(distributionsOf(({ isWrite }) => !isWrite));
  const writes = agreementOf(distributionsOf(({ isWrite }) => isWrite));
  const hasBusTime = resolved.settings.channels.rate < Infinity || firmware?.hasBusTime === true;
  return {
    validation: { version: 1, ...agreementOf(distributions), reads, writes, cacheHits },
    distributions,
    hasBusTime,
  };
}
