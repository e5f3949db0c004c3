import { grouped } from '../../common/printable.ts';
import { lastAtMost } from '../../common/search.ts';
import { msText, verdictOf, type Refusal } from '../../model/admission/verdict.ts';
import type { ScenarioVerdict } from '../system.ts';
import type { Blocks } from './admission/blocks.ts';
import { scheduleGreedEdf } from './admission/greed-edf.ts';
import { BlockSchedule } from './block-schedule.ts';
import { noWorstCase, openingViewings, type Config } from './config.ts';
import { boundInClients } from './figures.ts';
import { IncrementalAdmission } from './incremental-admission.ts';
import type { Viewing } from './viewing.ts';

interface Answers {
  readonly admitted: number;
  readonly blocks: number;
  readonly refusal: Refusal | null | undefined;
}

function offerToRtOpt(config: Config, viewings: readonly Viewing[]): Answers {
  const blocks = new BlockSchedule({ ...config, hasTest: true });
  const test = new IncrementalAdmission(blocks, config, { nowNs: 0 });
  let admitted = 0;
  let first: Refusal | null = null;
  for (const viewing of viewings) {
    test.add(viewing);
    const refusal = test.checkDisks(viewing) ?? test.checkBuffer();
    if (refusal) test.takeBack(viewing);
    else admitted++;
    first ??= refusal;
  }
  return { admitted, blocks: blocks.count, refusal: first };
}

/** Each try is a whole pass, so this halves its way to a number of streams that pass while one more does not. */
function offerToGreedEdf(config: Config, viewings: readonly Viewing[]): Answers {
  const schedule = new BlockSchedule({ ...config, hasTest: false });
  for (const viewing of viewings) schedule.add(viewing);
  const columns = columnsOf(schedule);
  const blocksOf = (streams: number): number => viewings[streams]?.firstId ?? schedule.count;
  const refusalOf = (streams: number): Refusal | undefined =>
    scheduleGreedEdf(firstBlocks(columns, blocksOf(streams)), config.bufferBlocks, (id) => schedule.nameOf(id)).refusal;
  if (!refusalOf(viewings.length)) return { admitted: viewings.length, blocks: schedule.count, refusal: null };
  const admitted = lastAtMost(viewings.length, (streams) => Number(refusalOf(streams) !== undefined), 0);
  return { admitted, blocks: blocksOf(admitted), refusal: refusalOf(admitted + 1) };
}

const columnsOf = (schedule: BlockSchedule): Blocks => ({
  disk: new Int32Array(schedule.count).map((_, id) => schedule.disk(id)),
  ioNs: new Float64Array(schedule.count).map((_, id) => schedule.ioNs(id)),
  deadlineNs: new Float64Array(schedule.count).map((_, id) => schedule.deadlineNs(id)),
});

const firstBlocks = ({ disk, ioNs, deadlineNs }: Blocks, count: number): Blocks => ({
  disk: disk.subarray(0, count),
  ioNs: ioNs.subarray(0, count),
  deadlineNs: deadlineNs.subarray(0, count),
});

/** `spindle admit SCENARIO`: the test is the policy's own. */
export function offerStreams(config: Config): ScenarioVerdict {
  const { server, unbounded, isGreedy, disks, bufferBlocks, horizonNs, meanIoNs } = config;
  if (config.parameters.ioTime !== 'worst-case') throw noWorstCase(server);
  const viewings = openingViewings(config);
  const { admitted, blocks, refusal } =
    unbounded && viewings.length > 0
      ? { admitted: 0, blocks: 0, refusal: unbounded }
      : (isGreedy ? offerToGreedEdf : offerToRtOpt)(config, viewings);
  return {
    ...verdictOf(refusal),
    test: server.settings.scheduler.policy,
    streams: { offered: viewings.length, admitted },
    rows: [
      ['Blocks planned', `${grouped(blocks)}, due by ${msText(horizonNs)}`],
      ['Shared buffer', `${grouped(bufferBlocks)} blocks`],
      ['Mean time planned for a read', msText(meanIoNs)],
      ['Bandwidth bound', `${grouped(Math.floor(boundInClients(config, disks)))} streams`],
    ],
  };
}
