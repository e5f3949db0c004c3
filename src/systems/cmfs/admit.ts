import { grouped } from '../../common/printable.ts';
import { randomStream } from '../../kernel/random.ts';
import { streamName } from '../../model/actors/streams.ts';
import { verdictOf, type Refusal } from '../../model/admission/verdict.ts';
import type { ScenarioVerdict } from '../system.ts';
import { allotmentOf } from './allotment.ts';
import type { Config } from './config.ts';
import type { Directory } from './files.ts';
import type { Server } from './keys.ts';
import { Reservations } from './reservations.ts';
import { wasResult, type WasResult } from './result.ts';

const MAX_DISK_ROWS = 16;

function diskRow({ sessions, groups, cycleMs, bufferSlackMs }: WasResult, diskIndex: number): string[] {
  if (bufferSlackMs === null) return [`Disk ${diskIndex}`, 'no session'];
  const blocks = [...new Set(groups.map((group) => grouped(group.blocks)))].join(' or ');
  return [
    `Disk ${diskIndex}`,
    `sessions: ${grouped(sessions)}; blocks a cycle: ${blocks} each; longest cycle: ${cycleMs.toFixed(1)} ms; ` +
      `slack when full: ${bufferSlackMs.toFixed(1)} ms`,
  ];
}

/** Each stream asks for the movie that it would choose first in a run. */
export function admit(server: Server, config: Config, directory: Directory): ScenarioVerdict & { disks: WasResult[] } {
  const reservations = config.disks.map((_, diskIndex) => new Reservations({ ...config, promises: true }, diskIndex));
  const streams = { offered: 0, admitted: 0 };
  let first: Refusal | undefined;
  for (const [index, { group, library }] of server.groups.entries()) {
    for (let stream = 0; stream < group.count; stream++, streams.offered++) {
      const movie = library.choose(randomStream(server.settings.seed, streamName(index, stream)));
      const { diskIndex } = directory(index, movie, stream);
      const [disk, demand] = [reservations[diskIndex]!, config.disks[diskIndex]!.demands[index]!];
      const refusal = disk.refusalOf(demand);
      first ??= refusal;
      if (refusal) continue;
      disk.add(demand);
      streams.admitted++;
    }
  }
  const disks = reservations.map(({ mix }, diskIndex) =>
    wasResult(config.disks[diskIndex]!, allotmentOf(mix, config.bufferBytes(diskIndex), config.hysteresis)),
  );
  const rows = disks.slice(0, MAX_DISK_ROWS).map(diskRow);
  if (disks.length > rows.length) rows.push(['Other disks', `${grouped(disks.length - rows.length)}, in --json`]);
  return {
    ...verdictOf(first),
    test: 'workahead',
    streams,
    disks,
    rows,
  };
}
