import { InputError } from '../common/errors.ts';
import { printable, quoted } from '../common/printable.ts';
import { Trace } from './model.ts';
import { windowAround, type Found, type TraceSource } from './source.ts';
import { explain, type Explanation } from './why.ts';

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

/** Records the window around a request, and explains it. */
export async function explainFound(source: TraceSource, found: Found): Promise<Explanation> {
  const trace = new Trace();
  await source.read(windowAround(found, source.extent), trace.add);
  const operation = trace.operations.get(found.id);
  if (operation) return explain(trace, operation);
  throw new InputError(`request ${found.id} comes after more events than a window holds. Simulate a smaller server.`);
}
