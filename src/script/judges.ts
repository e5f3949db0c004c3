import type { Refuse } from '../fields.ts';
import type { Court, Judge } from './court.ts';
import { eventJudge, neverJudge, orderJudge } from './event-judge.ts';
import type { ParsedExpectation } from './expectation.ts';
import { ratioJudge, valueJudge } from './figure-judge.ts';

/** Starts to watch for one expectation. The judge gives the verdict so far. */
export function judgeOf(court: Court, expectation: ParsedExpectation, refuse: Refuse): Judge {
  if ('value' in expectation) return valueJudge(court, expectation.value, expectation, refuse);
  if ('ratio' in expectation) return ratioJudge(court, expectation.ratio, expectation, refuse);
  if ('never' in expectation) return neverJudge(court, expectation.never, refuse);
  if ('event' in expectation) return eventJudge(court, expectation.event, expectation.before, refuse);
  return orderJudge(court, expectation.order, refuse);
}
