import { InputError } from '../common/errors.ts';
import { printable, quoted } from '../common/printable.ts';
import { Trace } from './model.ts';
import { windowAround, type Found, type TraceSource } from './source.ts';
import { explain, lastToEnd, summarize, type Explanation, type ParentSummary } from './why.ts';

export async function findRequest(source: TraceSource, name: string, request: number | string): Promise<Found> {
  const found = await source.find({ request });
  if (found) return found;
  if (typeof request === 'string') {
    throw new InputError(
      `${printable(name)}: no request is named ${quoted(request)}. Give its number, or a name from the scenario's "requests".`,
    );
  }
  throw new InputError(
    `${printable(name)}: there is no request ${request}. "spindle trace --type REQUEST" lists them.`,
  );
}

/** A logical request that had no operation, so that there is nothing on the disks to explain. */
export interface Unexplained {
  readonly request: null;
  readonly parent: ParentSummary;
}

/** Records the window around a request, and explains it. A volume manager's is explained by its last operation. */
export async function explainFound(source: TraceSource, found: Found): Promise<Explanation | Unexplained> {
  const trace = new Trace();
  await source.read(windowAround(found, source.extent), trace.add);
  const logical = trace.logical.get(found.id);
  const operation = trace.operations.get(found.id) ?? (logical && lastToEnd(logical.operations));
  if (operation) return explain(trace, operation);
  if (logical) return { request: null, parent: summarize(trace, logical) };
  throw new InputError(`request ${found.id} comes after more events than a window holds. Simulate a smaller server.`);
}
