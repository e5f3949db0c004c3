import { quoted } from '../../common/printable.ts';
import { wholeNumberFlaw } from '../cells.ts';
import { BadRow, type Row } from './row.ts';

const LOW_DIGITS = 9;
const LOW_LIMIT = 10 ** LOW_DIGITS;
const MAX_DIGITS = 24;
const [COMMA, POINT, ZERO] = [44, 46, 48];

export const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:\d\d)?$/i;

/**
 * Reads a column of times as nanoseconds from about the first one. A time is kept in two parts until that one has been
 * subtracted, so ticks past 2^53, and Unix seconds with nine decimals, lose nothing.
 */
export class Timestamps {
  /** Whether a time had a fraction, or more zeros after its point than a spreadsheet adds. */
  hasFractions = false;
  private readonly unitNs: number;
  private readonly isWhole: boolean;
  private firstHigh: number;
  private firstLow: number;

  /** With `isWhole`, the format has no fractions, so `1,526` is not one. An `origin` takes the first time's place. */
  constructor(unitNs: number, isWhole: boolean, origin = NaN) {
    this.firstHigh = this.firstLow = origin;
    this.unitNs = unitNs;
    this.isWhole = isWhole;
  }

  read(row: Row, index: number): number {
    const { text } = row;
    const start = row.starts[index]!;
    const end = row.ends[index]!;
    let point = start;
    while (point < end && isDigit(text.charCodeAt(point))) point++;
    if (point === start || point - start > MAX_DIGITS) return this.readUnusual(row, index);

    let fraction = 0;
    if (point < end) {
      const mark = text.charCodeAt(point);
      if (this.isWhole || (mark !== POINT && mark !== COMMA) || end - point > MAX_DIGITS)
        return this.readUnusual(row, index);
      let scale = 1;
      for (let at = point + 1; at < end; at++, scale *= 10) {
        const code = text.charCodeAt(at);
        if (!isDigit(code)) return this.readUnusual(row, index);
        fraction = fraction * 10 + (code - ZERO);
      }
      fraction /= scale;
      this.hasFractions ||= fraction > 0 || scale > 100;
    }
    const middle = Math.max(start, point - LOW_DIGITS);
    return this.sinceFirst(digits(text, start, middle), digits(text, middle, point), fraction);
  }

  /** For a column of dates, whose unit is the second. One with no zone is taken as UTC. */
  readDate(row: Row, index: number): number {
    const [, day, time, fraction = '0', zone = 'Z'] = ISO_TIME.exec(row.cell(index)) ?? [];
    const seconds = Date.parse(`${day}T${time}${zone.toUpperCase()}`) / 1000;
    if (day !== undefined && !Number.isNaN(seconds)) return this.sinceFirst(0, seconds, Number(`0.${fraction}`));
    throw new BadRow(
      `${quoted(row.cell(index))} is not a time such as 2024-03-01T12:00:00.25. Correct or remove the row.`,
    );
  }

  private readUnusual(row: Row, index: number): number {
    const cell = row.cell(index);
    // A spreadsheet's spellings of a number too long for a double, with all its digits.
    const [, lead, rest = '', exponent] =
      /^(\d)[.,](\d{9,23})e\+?(\d+)$/i.exec(cell) ?? /^(\d{10,24})[.,]0+$/.exec(cell) ?? [];
    if (lead !== undefined && rest.length === Number(exponent ?? 0)) {
      const all = lead + rest;
      return this.sinceFirst(Number(all.slice(0, -LOW_DIGITS)), Number(all.slice(-LOW_DIGITS)), 0);
    }
    const value = this.isWhole ? row.whole(index, 'time') : row.decimal(index, 'time');
    if (value >= LOW_LIMIT && /e/i.test(cell) && wholeNumberFlaw(cell, Math.round(value)) !== undefined) {
      throw new BadRow(
        `the time ${quoted(cell)} may have lost digits to scientific notation. Save it in plain digits.`,
      );
    }
    const whole = Math.floor(value);
    this.hasFractions ||= value > whole;
    return this.sinceFirst(Math.floor(whole / LOW_LIMIT), whole % LOW_LIMIT, value - whole);
  }

  private sinceFirst(high: number, low: number, fraction: number): number {
    if (Number.isNaN(this.firstHigh)) [this.firstHigh, this.firstLow] = [high, low];
    const units = (high - this.firstHigh) * LOW_LIMIT + (low - this.firstLow);
    return units * this.unitNs + Math.round(fraction * this.unitNs);
  }
}

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

function digits(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (text.charCodeAt(at) - ZERO);
  return value;
}
