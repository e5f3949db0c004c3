import type { Refuse } from '../../common/fields.ts';
import type { ParsedExpectation } from '../expectation.ts';
import type { Assertion, AssertionContext } from './context.ts';
import { eventAssertion, neverAssertion, orderAssertion } from './events.ts';
import { ratioAssertion, valueAssertion } from './figures.ts';

/** Starts to watch for one expectation. The assertion gives the verdict so far. */
export function assertionOf(context: AssertionContext, expectation: ParsedExpectation, refuse: Refuse): Assertion {
  if ('value' in expectation) return valueAssertion(context, expectation.value, expectation, refuse);
  if ('ratio' in expectation) return ratioAssertion(context, expectation.ratio, expectation, refuse);
  if ('never' in expectation) return neverAssertion(context, expectation.never, refuse);
  if ('event' in expectation) return eventAssertion(context, expectation.event, expectation.before, refuse);
  return orderAssertion(context, expectation.order, refuse);
}
