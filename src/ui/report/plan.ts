import { printable } from '../../common/printable.ts';
import { exactSize, memoryText, storageText, timeText } from '../../common/quantities.ts';
import { counted, fixed, integer, percent, table } from '../../common/table.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Obstacle } from '../../experiments/plan/bounds.ts';
import type { PlannedServer, ServerPlan, Trait } from '../../experiments/plan/planner.ts';
import { PLACEHOLDER_PRICES, type Priced } from '../../experiments/plan/problem.ts';
import { busiestText, confirmationText } from './capacity.ts';

const BOUNDS: Readonly<Record<Obstacle['bound'], string>> = {
  startup: 'the start-up delay',
  storage: 'storage',
  'channel-bandwidth': "the channels' bandwidth",
  'disk-bandwidth': "the disks' bandwidth",
  response: 'the best-effort response',
  deadlines: 'the deadlines',
};

const BOTTLENECKS = {
  disks: 'the disks',
  channel: 'the channels',
  buffer: "the streams' buffers",
  space: 'space',
  fault: 'a fault',
};
const PRICED: Readonly<Record<Priced, string>> = { disk: 'a disk', channel: 'a channel', memory: 'a MiB of memory' };

const TRAITS: Readonly<Record<Trait, string>> = {
  drive: 'drive',
  channels: 'channel count',
  blockSize: 'block size',
  policy: 'policy',
  access: 'access',
};

const SLOW_RESPONSE_MS = 1000;

const money = (amount: number): string => fixed(amount, 2);
const msText = (ms: number): string => timeText(ms * NS_PER_MS);

const seedRange = (seeds: readonly number[]): string =>
  seeds.length === 1 ? `seed ${seeds[0]}` : `seeds ${seeds[0]} ${seeds.length === 2 ? 'and' : 'to'} ${seeds.at(-1)}`;

function searchText({ search: { candidates, pruned, runs, overturned } }: ServerPlan): string {
  const ruledOut = Object.values(pruned).reduce((sum, count) => sum + count);
  const fell = overturned > 0 ? `; ${integer(overturned)} passed the search and failed on a fresh seed` : '';
  return `${counted(candidates, 'server')}, ${integer(ruledOut)} ruled out by bounds; ${counted(runs, 'run')}${fell}`;
}

/** Cameras have no buffer to size, and a group may keep a block size of its own. */
function buffersText({ bufferBlocks, blockBytes, memoryBytes, streams }: PlannedServer): string {
  const blocks = counted(bufferBlocks, 'block');
  return memoryBytes === streams * bufferBlocks * blockBytes
    ? `${blocks} of ${exactSize(blockBytes)} for each stream`
    : `${blocks} for each viewer, of ${exactSize(blockBytes)} unless its group has a size of its own`;
}

function bestText(best: NonNullable<ServerPlan['best']>, plan: ServerPlan): string {
  const { costs, channels, perChannel, utilization, capacity, headroom, bottleneck, responseMs } = best;
  const bill = table(
    [
      [
        'Disks',
        `${integer(channels * perChannel)} × ${printable(best.drive)}, ${storageText(best.storageBytes)} in all`,
        money(costs.disks),
      ],
      [
        'Channels',
        `${integer(channels)}, with ${counted(perChannel, 'disk')}${channels > 1 ? ' each' : ''}`,
        money(costs.channels),
      ],
      ['Memory', `${memoryText(best.memoryBytes)}: ${buffersText(best)}`, money(costs.memory)],
    ],
    2,
  );
  const busy = busiestText(utilization);
  const runs = `${counted(best.requests, 'request')} in runs of ${msText(best.runMs)}`;
  const facts = table(
    [
      ['Policy', `${best.policy}, with ${best.access} access`],
      ['Start-up', msText(best.startupMs)],
      ...(responseMs === null ? [] : [['Best effort', `${msText(responseMs)} (${plan.responseFigure})`]]),
      [
        'Headroom',
        capacity === null
          ? `unknown: ${printable(best.reason!)}`
          : `${percent(headroom!)}: it carries ${counted(capacity, 'stream')} with no miss`,
      ],
      ['Bottleneck', bottleneck === null ? busy : `${BOTTLENECKS[bottleneck]}; at ${integer(best.streams)}, ${busy}`],
      ['Confirmed', `on ${seedRange(plan.seeds.confirm)}, which the search did not use: none missed of ${runs}`],
      ...(best.confirmation ? [['Steady', confirmationText(best.confirmation)]] : []),
      ['Searched', `on ${seedRange(plan.seeds.search)}: ${searchText(plan)}`],
    ],
    2,
  );
  return `${bill}\n\n${facts}`;
}

function alternativesText({ alternatives }: ServerPlan, best: PlannedServer): string {
  const rows = alternatives.map((other) => [
    other.differs.map((trait) => TRAITS[trait]).join(', '),
    printable(other.drive),
    `${other.channels} × ${other.perChannel}`,
    `${other.bufferBlocks} × ${exactSize(other.blockBytes)}`,
    other.policy,
    other.access,
    msText(other.startupMs),
    money(other.cost),
    best.cost > 0 ? `+${percent(other.cost / best.cost - 1)}` : '',
  ]);
  const head = ['With another', 'Drive', 'Channels × disks', 'Buffer', 'Policy', 'Access', 'Start-up', 'Cost', ''];
  return rows.length === 0 ? '' : `Runners-up, each confirmed too\n${table([head, ...rows], 6)}`;
}

export function planReport(plan: ServerPlan): string {
  const { streams, best, obstacle, placeholders } = plan;
  if (best === null) {
    const { bound, message } = obstacle!;
    const headline = `No server carries ${counted(streams, 'stream')}. The bound in the way is ${BOUNDS[bound]}:`;
    return `${headline}\n${printable(message)}.\n\nSearched ${searchText(plan)}.`;
  }
  const prices = placeholders.map((part) => `${PLACEHOLDER_PRICES[part]} for ${PRICED[part]}`).join(', ');
  const flags = placeholders.map((part) => `--${part}-price`).join(', ');
  return [
    `The cheapest server for ${counted(streams, 'stream')} costs ${money(best.cost)}`,
    bestText(best, plan),
    alternativesText(plan, best),
    plan.maxResponseMs === null &&
      (best.responseMs ?? 0) > SLOW_RESPONSE_MS &&
      'Best-effort requests wait long on this server, as nothing limits them. --max-response does.',
    prices &&
      `These prices are placeholders, not real ones: ${prices}.\nGive yours with ${flags}, or under plan.prices.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
