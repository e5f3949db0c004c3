import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import { addressOfPeer } from '../../model/actors/actors.ts';
import { isMiss } from '../../model/io/request.ts';
import type { Write } from '../../node/output-file.ts';
import type { SeriesPoint } from '../../runtime/series.ts';
import type { Probe } from '../../runtime/simulation.ts';
import { cellText } from './csv.ts';

const REQUEST_COLUMNS = 'id,name,group,stream,disk,operation,bytes,issuedMs,endedMs,responseMs,deadlineMs,outcome';

/** Writes a row for each logical request as it ends. */
export function writeRequests({ kernel, ledger, statistics }: Probe, write: Write): void {
  const { groups } = statistics;
  const groupCells = groups.groups.map(({ name }) => cellText(name));
  write(`${REQUEST_COLUMNS}\n`);
  ledger.onRequestEnded((request) => {
    const { id, name, lastDisk, isWrite, bytes, issuedNs, deadlineNs, hasFailed } = request;
    const { nowNs } = kernel;
    const client = addressOfPeer(request.client);
    const who = `${name === undefined ? '' : cellText(name)},${groupCells[groups.groupOf(client.index)] ?? ''},${client.id}`;
    const times = `${issuedNs / NS_PER_MS},${nowNs / NS_PER_MS},${(nowNs - issuedNs) / NS_PER_MS}`;
    const deadline = deadlineNs === Infinity ? '' : deadlineNs / NS_PER_MS;
    const outcome = hasFailed ? 'failed' : isMiss(request, nowNs, false) ? 'late' : 'served';
    write(
      `${id},${who},${lastDisk < 0 ? '' : lastDisk},${isWrite ? 'write' : 'read'},${bytes},${times},${deadline},${outcome}\n`,
    );
  });
}

export const SERIES_HEADER = 'fromMs,toMs,realtimeBytesPerSecond,bestEffortBytesPerSecond,queueDepth,missed\n';

export const perSecond = ({ fromNs, toNs }: SeriesPoint, amount: number): number =>
  (amount * NS_PER_S) / (toNs - fromNs);

export const seriesRow = (point: SeriesPoint): string =>
  `${[
    point.fromNs / NS_PER_MS,
    point.toNs / NS_PER_MS,
    perSecond(point, point.realtimeBytes),
    perSecond(point, point.bestEffortBytes),
    point.queueDepth,
    point.missed,
  ].join()}\n`;
