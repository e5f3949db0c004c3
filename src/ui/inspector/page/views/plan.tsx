import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { countWhile } from '../../../../trace/lookup.ts';
import type { Actor } from '../../../../trace/model.ts';
import { readingsOf } from '../../../../trace/readings.ts';
import { RequestChip, type ViewProps } from '../parts.tsx';
import { cursorAt } from '../state.ts';

/** One line of a plan, in which a request such as "#12" can be picked. */
function Step({ session, state, text }: ViewProps & { text: string }): JSX.Element {
  return (
    <li>
      {text.split(/(#\d+)/).map((piece, index) => {
        const operation = index % 2 === 1 ? state.trace.operations.get(Number(piece.slice(1))) : undefined;
        return operation ? <RequestChip key={index} session={session} state={state} operation={operation} /> : piece;
      })}
    </li>
  );
}

/** What a planner means to do, at the cursor. */
export function PlanPanel({ session, state, planner }: ViewProps & { planner: Actor }): JSX.Element | null {
  const { trace, position } = state;
  const plans = useMemo(() => readingsOf(trace, planner, 'plan'), [trace, planner]);
  if (plans.length === 0) return null;
  const made = countWhile(plans, (plan) => plan.position <= position);
  const steps = plans[made - 1]?.value ?? [];
  const button = (label: string, sign: string, to: number | undefined): JSX.Element => (
    <button
      aria-label={label}
      title={label}
      disabled={to === undefined}
      onClick={() => session.go(cursorAt(trace, to!))}
    >
      {sign}
    </button>
  );
  return (
    <>
      <div class="toolbar">
        <h3>Plan</h3>
        <span class="group">
          {button('The plan before', '‹', plans[made - 2]?.position)}
          {button('The next plan', '›', plans[made]?.position)}
        </span>
      </div>
      {steps.length === 0 && <p class="hint">Nothing is planned.</p>}
      <ol class="plan">
        {steps.map((text, index) => (
          <Step key={index} session={session} state={state} text={text} />
        ))}
      </ol>
    </>
  );
}
