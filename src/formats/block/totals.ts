import { grouped } from '../../common/printable.ts';
import { sizeText } from '../file-error.ts';
import { BadRow } from './row.ts';
import type { BlockRequest } from './vocabulary.ts';

export const MAX_DEVICES = 65_536;
const MAX_NAME_LENGTH = 1024;
const MAX_REQUEST_BYTES = 2 ** 30;

/** One address space of a trace. */
export interface Device {
  readonly name: string;
  /** Its place in the order of first appearance. */
  readonly index: number;
  requests: number;
  /** Where its furthest request ends. */
  endBytes: number;
  largestReadBytes: number;
  largestWriteBytes: number;
}

/** What the requests so far add up to. */
export class Totals {
  requests = 0;
  writes = 0;
  bytes = 0;
  /** Flushes, trims and the like. */
  otherOperations = 0;
  /** Requests with an earlier time than one above them. */
  outOfOrder = 0;
  measuredNs = 0;
  earliestNs = Infinity;
  earliestLine = 0;
  latestNs = -Infinity;
  latestLine = 0;
  readonly devices: Device[] = [];
  private readonly spellings = new Map<string, Device>();

  /** From the earliest arrival to the latest. */
  get durationNs(): number {
    return this.latestNs - this.earliestNs;
  }

  add({ timeNs, device: name, offsetBytes, bytes, isWrite, measuredNs }: BlockRequest, line: number): Device {
    if (bytes > MAX_REQUEST_BYTES) {
      throw new BadRow(
        `a request of ${grouped(bytes)} bytes is over the limit of ${sizeText(MAX_REQUEST_BYTES)}. Check the column of sizes and its unit.`,
      );
    }
    if (offsetBytes + bytes > Number.MAX_SAFE_INTEGER)
      throw new BadRow('the address is past the limit of 8 PiB. Check the column of addresses and its unit.');
    const device = this.spellings.get(name) ?? this.meet(name);
    device.requests++;
    device.endBytes = Math.max(device.endBytes, offsetBytes + Math.max(1, bytes));
    if (isWrite) device.largestWriteBytes = Math.max(device.largestWriteBytes, bytes, 1);
    else device.largestReadBytes = Math.max(device.largestReadBytes, bytes, 1);
    this.requests++;
    if (isWrite) this.writes++;
    this.bytes += bytes;
    this.measuredNs += measuredNs;
    if (timeNs < this.latestNs) this.outOfOrder++;
    else {
      this.latestNs = timeNs;
      this.latestLine = line;
    }
    if (timeNs < this.earliestNs) {
      this.earliestNs = timeNs;
      this.earliestLine = line;
    }
    return device;
  }

  /** Letter case does not tell two devices apart. */
  private meet(spelling: string): Device {
    // A copy, since a slice would keep all the text around it alive.
    const copy = JSON.parse(JSON.stringify(spelling)) as string;
    const name = copy.toLowerCase();
    let device = this.spellings.get(name);
    if (
      this.spellings.size >= 2 * MAX_DEVICES ||
      (!device && this.devices.length === MAX_DEVICES) ||
      name.length > MAX_NAME_LENGTH
    ) {
      throw new BadRow(
        `the trace passes the limit of ${grouped(MAX_DEVICES)} devices, with names of ${MAX_NAME_LENGTH} characters. Check the column of devices.`,
      );
    }
    if (!device) {
      device = {
        name,
        index: this.devices.length,
        requests: 0,
        endBytes: 0,
        largestReadBytes: 0,
        largestWriteBytes: 0,
      };
      this.devices.push(device);
    }
    this.spellings.set(name, device).set(copy, device);
    return device;
  }
}

/** In the order that people would list them: 2 before 10, sda before sdb. The locale has no part in it. */
export function inOrder(devices: readonly Device[]): Device[] {
  const keyed = devices.map((device) => ({
    device,
    key: device.name.replace(/\d+/g, (digits) => digits.padStart(20, '0')),
  }));
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ device }) => device);
}
