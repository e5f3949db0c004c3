/** Spreads every bit of a 32-bit word over the whole word. */
export function scramble(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

export function hashText(text: string): number {
  let hash = text.length;
  for (let index = 0; index < text.length; index++) hash = scramble(hash + text.charCodeAt(index));
  return hash;
}

/** A 64-bit running hash of every event's time, receiver and type. It detects differences; it is not cryptographic. */
export class Fingerprint {
  private high = 0x243f6a88;
  private low = 0x13198a2e;

  /** The time of the events that follow. */
  addTime(timeNs: number): void {
    this.add(timeNs | 0, (timeNs / 2 ** 32) | 0);
  }

  add(first: number, second: number): void {
    const high = Math.imul(this.high ^ first, 0x2c1b3c6d);
    const low = Math.imul(this.low ^ second, 0x297a2d39);
    this.high = (((high << 15) | (high >>> 17)) + low) | 0;
    this.low = ((low << 13) | (low >>> 19)) ^ this.high;
  }

  toString(): string {
    return [this.high, this.low].map((word) => (scramble(word) >>> 0).toString(16).padStart(8, '0')).join('');
  }
}
