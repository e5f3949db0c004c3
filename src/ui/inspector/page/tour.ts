import { sumOf } from '../../../common/sums.ts';
import type { Stage } from '../../../model/actors/stages.ts';
import type { Facts } from '../../../model/actors/view.ts';
import { countUpTo, lastUpTo } from '../../../trace/lookup.ts';
import type { Actor, ChannelActors, Move, RequestSpan, Trace } from '../../../trace/model.ts';
import { HOST } from '../../../trace/vocabulary.ts';
import { cursorAt, focusOn, type Place } from './state.ts';

interface TourStop {
  readonly title: string;
  readonly text: string;
  /** A moment of this trace that shows it, if there is one. */
  readonly place: Partial<Place> | undefined;
}

/** The tour looks this far into a window for its examples. */
const SAMPLE = 300;

const timeIn = ({ moves }: RequestSpan, wanted: Stage): number => {
  const index = moves.findIndex(({ stage }) => stage === wanted);
  return index < 0 ? 0 : (moves[index + 1]?.timeNs ?? 0) - moves[index]!.timeNs;
};

type Example = TourStop['place'];

interface Examples {
  /** Where the read enters the first of these stages that it has. */
  at(...stages: Stage[]): Example;
  /** Where a read enters this stage and, if it can be found, a disk takes a token in the same instant. */
  tokenTaken(stage: Stage): Example;
  readonly contest: Example;
  /** A transfer begins while another READ is in its gap. */
  readonly hiddenGap: Example;
  readonly newRound: Example;
}

/** One read, followed through a channel: the one that waits longest in `telling`, or else for the bus. */
function examplesIn(trace: Trace, { disks, bus, adapter, tokens }: ChannelActors, ...telling: Stage[]): Examples {
  const waitOf = (read: RequestSpan): number => sumOf(telling.map((stage) => timeIn(read, stage)));
  const reads = disks
    .flatMap(({ operations }) => operations.touching(0, Infinity, SAMPLE))
    .filter(({ write, start, doneNs }) => !write && start > 0 && doneNs !== undefined)
    .sort((a, b) => waitOf(b) - waitOf(a) || timeIn(b, 'dataWait') - timeIn(a, 'dataWait'));
  const [read] = reads;
  const moveTo = (stage: Stage): Move | undefined => read?.moves.find((move) => move.stage === stage);
  const following = (position: number | undefined): Example =>
    position === undefined ? undefined : { ...cursorAt(trace, position), ...(read && focusOn(read)) };
  const factsAt = (position: number): Facts => trace.eventAt(position)!.facts ?? {};

  const contests = bus?.positions.slice(0, 100 * SAMPLE).filter((at) => factsAt(at).losers?.length) ?? [];
  const contest = contests.find((at) => factsAt(at).owner !== HOST) ?? contests[0];
  const afterTokens = ({ moves, end: done }: RequestSpan, stage: Stage): number => {
    const position = moves.find((move) => move.stage === stage)?.position ?? done;
    const end = trace.positionAt(trace.timeAt(position));
    return Math.max(position, ...tokens.map(({ positions }) => lastUpTo(positions, end) ?? 0));
  };
  const transferInGapOf = ({ moves }: RequestSpan): number | undefined => {
    const gap = moves.findIndex(({ stage }) => stage === 'gap');
    if (gap < 0 || bus === undefined) return undefined;
    const [from, to] = [gap, gap + 1].map((move) => countUpTo(bus.positions, moves[move]!.position));
    return bus.positions.slice(from, to).find((at) => factsAt(at).phase === 'dataIn');
  };
  const hidden = reads.find(transferInGapOf);
  return {
    hiddenGap: hidden && { ...cursorAt(trace, transferInGapOf(hidden)!), ...focusOn(hidden) },
    at: (...stages) => following(stages.map(moveTo).find(Boolean)?.position),
    tokenTaken(stage) {
      const operation = reads.find((each) => factsAt(afterTokens(each, stage)).phase === 'held') ?? read;
      return operation && { ...cursorAt(trace, afterTokens(operation, stage)), ...focusOn(operation) };
    },
    contest: contest === undefined ? undefined : { ...cursorAt(trace, contest), request: undefined },
    newRound: following(
      adapter?.positions.find((at) => at >= (read?.end ?? 0) && factsAt(at).rights?.length === disks.length),
    ),
  };
}

const CONTEST =
  'All the disks share one bus. When several want it at once, the highest SCSI id always wins, so on a busy bus ' +
  'the lowest ids starve.';

/** By arbitration: the title of the stop, and the rule. */
const TURNS: Readonly<Record<string, readonly [string, string]>> = {
  'round-robin': [
    'The disks take turns',
    'All the disks share one bus. When several want it at once, the next in turn wins, whatever its SCSI id. The host goes before them all.',
  ],
  'time-slice': [
    'The disks take turns, a slice each',
    'All the disks share one bus, and those that want it take turns. A turn lasts one slice if another device is waiting, so a long transfer crosses in pieces.',
  ],
  tdm: [
    'Each disk has its slots',
    'All the disks share one bus, whose time is cut into slots that go to the disks in order. A disk sends only in its own slots, even if the bus is idle.',
  ],
};

const turnsOf = ({ header }: Trace): readonly [string, string] | undefined =>
  Object.entries(TURNS).find(([name]) => name === header.server.arbitration)?.[1];

const mediaText = ({ header }: Trace): string =>
  `${header.server.armless ? 'Reading the media needs' : 'Seek, rotation and media take most of the time, and need'} ` +
  'no bus. The data lands in a segment of the disk’s buffer.';

function tokenTour(trace: Trace, channel: ChannelActors): TourStop[] {
  const example = examplesIn(trace, channel, 'tokenWait');
  const repair =
    trace.header.server.access === 'fair-tokens'
      ? ' With fair tokens a round stays open while a READ is in flight and a disk with its right has a PF_UNDONE request.'
      : '';
  const stops: [string, string, Example][] = [
    [
      ...(turnsOf(trace) ??
        ([
          'The bus is unfair',
          `${CONTEST} The host cannot change that rule, but it can choose who gets to ask.`,
        ] as const)),
      example.contest,
    ],
    [
      'PRE-FETCH, not READ',
      'The host splits each read in two. First it sends a PRE-FETCH: "get this into your buffer, but keep it." The request waits in PF_Q, tagged PF_UNDONE.',
      example.at('command'),
    ],
    ['The disks work in parallel', mediaText(trace), example.at('media')],
    [
      'Ready, but not allowed',
      'A short status tells the host, which tags the request PF_DONE. Until it gets a READ, the disk cannot compete to send this data.',
      example.at('tokenWait', 'status'),
    ],
    [
      'A token allows one READ',
      'The host sends a READ only with a token, and only to a disk that still has its access right, which the READ uses up. With two tokens, at most two transfers ever compete.',
      example.tokenTaken('readWait'),
    ],
    [
      'Why two tokens?',
      'After a READ a disk stays off the bus for about 1 ms. With one token the bus would idle; with two, the other disk’s transfer hides the gap. With three, a low id could starve again.',
      example.hiddenGap ?? example.at('gap'),
    ],
    [
      'The token moves on',
      'When the data has crossed, the token goes to the next disk in turn that has its right and a PF_DONE request, whatever its priority.',
      example.tokenTaken('done'),
    ],
    [
      'A new round',
      `When no such disk is left, all the rights come back. So a disk with a PF_DONE request gets a turn in every round, whatever its id.${repair}`,
      example.newRound,
    ],
  ];
  return stops.map(([title, text, place]) => ({ title, text, place }));
}

function plainTour(trace: Trace, channel: ChannelActors): TourStop[] {
  const example = examplesIn(trace, channel, 'dataWait');
  const { arbitration } = trace.header.server;
  const isSliced = arbitration === 'time-slice' || arbitration === 'tdm';
  const advice =
    trace.planners.size > 0 ? '' : ' Read tokens prevent that: run again with --set channels.access=read-tokens.';
  const stops: [string, string, Example][] = [
    [
      'A request queues',
      'The host keeps an IO_Q for each disk, and lets only a few requests out at a time. The scheduling policy picks which.',
      example.at('ioQueue'),
    ],
    [
      'The READ goes out',
      'The host wins the bus, selects the disk and sends the command. The disk then disconnects, and the bus is free for others.',
      example.at('command'),
    ],
    ['The disk works alone', mediaText(trace), example.at('media')],
    [
      'The data needs the bus',
      `As soon as its data is ready the disk asks for the bus.${arbitration ? '' : ' On plain SCSI nothing holds it back, or helps it.'}`,
      example.at('dataWait'),
    ],
    [...(turnsOf(trace) ?? (['The highest id wins', `${CONTEST}${advice}`] as const)), example.contest],
    [
      'The data crosses',
      (isSliced
        ? 'Turn by turn the block crosses, and then its status.'
        : 'The winner keeps the bus until its whole block and its status have crossed.') +
        ' Only then may the next request leave IO_Q.',
      example.at('data'),
    ],
  ];
  if (channel.disks.length === 1) stops.splice(-2, 1);
  if (trace.planners.size > 0) {
    stops.push([
      'The scheduler looks ahead',
      'Its slack is how long it can put off the streams and still keep every deadline. Its plan is what it means to do next.',
      { ...example.at('ioQueue'), view: 'slack' },
    ]);
  }
  return stops.map(([title, text, place]) => ({ title, text, place }));
}

/** Only the contract is known of a user's protocol, so the stops follow what one read of this window went through. */
function protocolTour(trace: Trace, channel: ChannelActors, protocol: Actor): TourStop[] {
  const example = examplesIn(trace, channel, 'protocolReadWait', 'protocolWait');
  const chartOf = ({ name }: Actor, place: Example): Example => ({ ...place, view: 'charts', actor: name });
  const child = [...trace.actors.values()].find(({ parent }) => parent === protocol.name);
  const hasPrefetch = example.at('readWait') !== undefined;
  const stops: ([string, string, Example] | false | undefined)[] = [
    [
      'The protocol gets each read',
      'When a read leaves IO_Q the host passes it to the protocol, and sends nothing until the protocol asks. Writes go straight to the disk.',
      example.at('protocolWait'),
    ],
    [
      'Its own statechart',
      'The protocol is an actor, one on each channel. Its chart shows the transitions that each event took, and the panel beside it shows its context.',
      chartOf(protocol, example.at('commandWait')),
    ],
    child && [
      'Its children',
      'A machine that the protocol invokes or spawns is an actor too, with a chart of its own. It runs from its start until it ends or is stopped.',
      chartOf(child, cursorAt(trace, child.positions[0] ?? 0)),
    ],
    hasPrefetch
      ? [
          'A PRE-FETCH goes out',
          'For this read the protocol asks for a PRE-FETCH first: "get this into your buffer, but keep it."',
          example.at('command'),
        ]
      : [
          'The READ goes out',
          'For this read the protocol asks for a READ with no PRE-FETCH, so the disk will send the data as soon as it can.',
          example.at('command'),
        ],
    ['The disk works alone', mediaText(trace), example.at('media')],
    hasPrefetch && [
      'The READ follows',
      'A short status tells the host, which tells the protocol. The data stays in the disk until the protocol has asked for the READ.',
      example.at('protocolReadWait', 'readWait'),
    ],
    channel.disks.length > 1 && [...(turnsOf(trace) ?? (['The highest id wins', CONTEST] as const)), example.contest],
    [
      'The data crosses',
      'The block crosses the bus, and then its status. The host tells the protocol that the read is done.',
      example.at('data'),
    ],
  ];
  return stops.flatMap((stop) => (stop ? { title: stop[0], text: stop[1], place: stop[2] } : []));
}

/** The protocol of a channel, told through moments of the trace itself. */
export function tourOf(trace: Trace, channel: ChannelActors): { title: string; stops: TourStop[] } {
  if (channel.protocol)
    return { title: `A read under "${trace.protocol}"`, stops: protocolTour(trace, channel, channel.protocol) };
  return trace.header.server.access === 'direct'
    ? {
        title: turnsOf(trace) ? 'A read on a bus with turns' : 'A read on plain SCSI',
        stops: plainTour(trace, channel),
      }
    : { title: 'Read tokens in two minutes', stops: tokenTour(trace, channel) };
}
