import { printable } from '../../common/printable.ts';
import { fixed, integer, milliseconds, table } from '../../common/table.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { BlockTrace } from '../../formats/block.ts';
import { inOrder } from '../../formats/block/totals.ts';

const DEVICES_SHOWN = 16;

/** What `spindle describe` prints for a block trace. */
export function describeBlockTrace({ format, action, wait, titles, totals, hasTimes, warnings }: BlockTrace): {
  document: object;
  text: string;
} {
  const { requests, writes, bytes, durationNs, otherOperations, outOfOrder } = totals;
  const reads = requests - writes;
  const devices = inOrder(totals.devices);
  const largestRequestBytes = devices.reduce(
    (largest, device) => Math.max(largest, device.largestReadBytes, device.largestWriteBytes),
    0,
  );
  const meanMeasuredMs =
    format === 'disksim-validate' ? Math.round(totals.measuredNs / requests) / NS_PER_MS : undefined;
  const document = {
    version: 1,
    kind: 'block',
    format,
    requests,
    reads,
    writes,
    bytes,
    durationMs: durationNs / NS_PER_MS,
    action,
    wait,
    meanMeasuredMs,
    largestRequestBytes,
    otherOperations,
    outOfOrder,
    devices: devices.map((device) => ({ name: device.name, requests: device.requests, endBytes: device.endBytes })),
    warnings,
  };

  const seconds = durationNs / NS_PER_S;
  const rows = [
    ['Kind', `block I/O, ${format}${action ? `, the ${action} lines` : ''}`],
    ['Requests', `${integer(requests)}: ${integer(reads)} reads, ${integer(writes)} writes`],
    [
      'Length',
      hasTimes ? `${fixed(seconds, seconds < 1 ? 6 : 3)} s` : 'it has no times, so it replays in a closed loop',
    ],
    wait !== undefined && [
      'Waits',
      wait === 'fio' ? 'from the start, as fio replays them' : "each after the last, as in fio's manual",
    ],
    ['Size', `${integer(bytes)} bytes; the largest request has ${integer(largestRequestBytes)}`],
    seconds > 0 && [
      'Mean rate',
      `${fixed(requests / seconds)} requests a second, ${fixed(bytes / seconds / 1e6, 3)} MB/s`,
    ],
    meanMeasuredMs !== undefined && ['Measured', `${milliseconds(meanMeasuredMs)} on average`],
    outOfOrder > 0 && ['Out of order', `${integer(outOfOrder)}, which a replay sorts`],
    otherOperations > 0 && ['Not counted', `${integer(otherOperations)} flushes, trims and other operations`],
    titles > 0 && ['Title rows', integer(titles)],
  ].filter((row) => row !== false);
  const listed = devices
    .slice(0, DEVICES_SHOWN)
    .map((device) => [printable(device.name), integer(device.requests), integer(device.endBytes)]);
  const more =
    devices.length > DEVICES_SHOWN ? `\nand ${integer(devices.length - DEVICES_SHOWN)} more, which --json lists` : '';
  return {
    document,
    text: `${table(rows, 2)}\n\n${table([['Device', 'Requests', 'Furthest byte'], ...listed])}${more}`,
  };
}
