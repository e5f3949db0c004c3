import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { grouped } from '../../../../common/printable.ts';
import { PART_NAMES, STAGES } from '../../../../model/actors/stages.ts';
import type { RequestSpan, Trace } from '../../../../trace/model.ts';
import { clockText, durationText } from '../../../../trace/time-text.ts';
import { explain, type Explanation } from '../../../../trace/why.ts';
import { causeText, headline, shownParts, verdict } from '../../../../trace/why-text.ts';
import { goToRequest, isWhole, placeAt, runUntilMiss } from '../navigation.ts';
import { classes, Link, Prompt, tone, withRequestNumber, type ViewProps } from '../parts.tsx';
import { cursorAt, cursorAtTime, focusOn, momentOf, requestIn, type Place } from '../state.ts';

const MAX_ROWS = 200;
const MAX_SUGGESTIONS = 12;
const HELD = { bus: 'the bus', token: 'a token', protocol: 'a command out' };

type Props = ViewProps & { readonly explanation: Explanation };

const placeOf = (trace: Trace, sequence: number | null): Partial<Place> =>
  cursorAt(trace, trace.positionOf(sequence ?? 0) ?? 0);

/** The request's life from left to right, and its parts added up. */
function Split({ session, state: { trace, timeNs }, explanation }: Props): JSX.Element {
  const { request, responseNs, stages, beforeTraceNs, lateByNs } = explanation;
  const share = (lengthNs: number): string => `${(100 * lengthNs) / (responseNs || 1)}%`;
  const sinceIssueNs = timeNs - request.issuedNs;
  const part = (key: string, name: string, lengthNs: number): JSX.Element => (
    <div key={key} class={classes(tone(key), lengthNs === 0 && 'nothing')} data-ns={lengthNs}>
      <dt>{name}</dt>
      <dd>{durationText(lengthNs)}</dd>
    </div>
  );
  return (
    <>
      <div class="life">
        {stages.map(({ stage, part: key, fromNs, toNs, sequence }, index) => (
          <span
            key={index}
            class={tone(key)}
            style={{ left: share(fromNs - request.issuedNs), width: share(toNs - fromNs) }}
          >
            <Link
              session={session}
              to={placeOf(trace, sequence)}
              title={`${STAGES[stage].text}: ${durationText(toNs - fromNs)}`}
            />
          </span>
        ))}
        {lateByNs > 0 && (
          <i
            class={classes('due', lateByNs > responseNs / 2 && 'early')}
            style={{ left: share(Math.max(0, responseNs - lateByNs)) }}
          >
            <b>deadline</b>
          </i>
        )}
        {sinceIssueNs >= 0 && sinceIssueNs <= responseNs && <i class="at" style={{ left: share(sinceIssueNs) }} />}
      </div>
      <dl class="parts">
        {beforeTraceNs > 0 && part('before', 'before the trace', beforeTraceNs)}
        {shownParts(explanation).map(([key, lengthNs]) => part(key, PART_NAMES[key], lengthNs))}
        {part('total', 'response time', responseNs)}
      </dl>
    </>
  );
}

function List({
  title,
  total,
  empty,
  children,
}: {
  title: string;
  total: number;
  empty: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section aria-label={title}>
      <h3>
        {title} <small>{total > MAX_ROWS ? `${MAX_ROWS} of ${grouped(total)}` : total}</small>
      </h3>
      <div class="rows">{total === 0 ? <p class="hint">{empty}</p> : children}</div>
    </section>
  );
}

function Lists({
  session,
  state: { trace, timeNs, position },
  explanation: { stages, ahead, causes, request },
}: Props): JSX.Element {
  const sequence = trace.eventAt(position)?.sequence ?? 0;
  const current = stages.findLastIndex((stretch) => (stretch.sequence ?? 0) <= sequence && timeNs <= stretch.toNs);
  const competitors = useMemo(() => ahead.toSorted((a, b) => b.heldNs - a.heldNs).slice(0, MAX_ROWS), [ahead]);
  return (
    <div class="lists">
      <List title="Its stages" total={stages.length} empty="It has not begun.">
        {stages.map(({ stage, part, fromNs, toNs, sequence: began }, index) => (
          <Link
            key={index}
            session={session}
            to={placeOf(trace, began)}
            class={classes(tone(part), index === current && 'current')}
          >
            <i />
            <span>{STAGES[stage].text}</span>
            <time>{durationText(toNs - fromNs)}</time>
          </Link>
        ))}
      </List>
      <List title="Went ahead of it" total={ahead.length} empty="No request did.">
        {competitors.map(({ request: id, disk, resource, fromNs, heldNs }, index) => (
          <Link
            key={index}
            session={session}
            to={{ ...cursorAtTime(trace, fromNs), ...focusOn(trace.operations.get(id)!) }}
            class={tone(resource === 'disk' ? 'queue' : `${resource}Wait`)}
          >
            <i />
            <span>
              <b>#{id}</b> {resource === 'disk' ? 'had the disk' : `of disk ${disk} had ${HELD[resource]}`}
            </span>
            <time>{durationText(heldNs)}</time>
          </Link>
        ))}
      </List>
      <List title="Chain of causes, last first" total={causes.length} empty="It lies before the trace.">
        {causes
          .slice(-MAX_ROWS)
          .reverse()
          .map((cause, index) => (
            <Link
              key={index}
              session={session}
              to={placeAt(trace, trace.positionOf(cause.toSequence)!)}
              title={`Events ${cause.fromSequence} to ${cause.toSequence}`}
              class={classes(sequence >= cause.fromSequence && sequence <= cause.toSequence && 'current')}
            >
              <span>
                {cause.request !== null && (
                  <b class={classes(cause.request === request.id && 'own')}>#{cause.request} </b>
                )}
                {causeText(cause)}
              </span>
              <time>{durationText(cause.toNs - cause.fromNs)}</time>
            </Link>
          ))}
      </List>
    </div>
  );
}

function Suggestions({ session, state: { trace } }: ViewProps): JSX.Element {
  const tookNs = ({ doneNs, issuedNs }: RequestSpan): number => (doneNs ?? trace.end.toNs) - issuedNs;
  const operations = useMemo(
    () =>
      (trace.misses.length > 0
        ? trace.misses
        : [...trace.operations.values()].sort((a, b) => tookNs(b) - tookNs(a))
      ).slice(0, MAX_SUGGESTIONS),
    [trace],
  );
  return (
    <div class="suggestions">
      <h3>
        {trace.misses.length > 0
          ? 'The first missed deadlines in this window'
          : `No ${trace.drops.length > 0 ? 'request is late' : 'deadline is missed'} in this window. Its slowest requests`}
      </h3>
      <div class="rows">
        {operations.map((operation) => (
          <Link key={operation.id} session={session} to={{ ...momentOf(trace, operation), ...focusOn(operation) }}>
            <span>
              <b>#{operation.id}</b> by {operation.client}, on disk {operation.channel}.{operation.disk}, issued at{' '}
              {clockText(operation.issuedNs)}
            </span>
            <time>{durationText(tookNs(operation))}</time>
          </Link>
        ))}
      </div>
      {session.isLive && <button onClick={() => runUntilMiss(session)}>Find the next miss in the whole run</button>}
    </div>
  );
}

export function WhyView(props: ViewProps): JSX.Element {
  const { session, state } = props;
  const operation = requestIn(state);
  const explanation = useMemo(() => operation && explain(state.trace, operation), [state.trace, operation]);
  return (
    <div class="view why">
      <header>
        <div>
          <h2 class={classes(!!explanation?.lateByNs && 'missed')}>
            {explanation ? headline(explanation) : 'Where did a request’s time go?'}
          </h2>
          <p class="hint">
            {operation
              ? `A ${operation.write ? 'write' : 'read'} of ${grouped(operation.bytes)} bytes by ${operation.client} on channel ${operation.channel}, disk ${operation.disk}, issued at ${clockText(operation.issuedNs)}`
              : 'Pick one here, in the channel or on the timeline.'}
          </p>
        </div>
        {operation && !isWhole(state, operation) && (
          <button onClick={() => goToRequest(session, operation.id)}>Record its whole life</button>
        )}
        <Prompt
          label="Request to explain"
          hint="Request #"
          submit={(text) => withRequestNumber(session, text, (id) => goToRequest(session, id))}
        />
      </header>
      {explanation ? (
        <>
          <p class="verdict">{verdict(explanation)}</p>
          <Split {...props} explanation={explanation} />
          <Lists {...props} explanation={explanation} />
        </>
      ) : (
        <Suggestions {...props} />
      )}
    </div>
  );
}
