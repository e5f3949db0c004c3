import type { z } from 'zod';
import { list, section, whole, type Refuse } from '../../../common/fields.ts';
import { NS_PER_MS, time } from '../../../common/units.ts';
import { admissionTest, msText, type Verdict } from '../../../model/admission/verdict.ts';
import { deltaL, jeffay, type Analysis } from './delta-l.ts';
import { bookingsOf, QOS_KEYS, setsOf } from './qos.ts';
import { msOrNull, percentText, slackText, utilizationOf, type Task } from './tasks.ts';

const MAX_TASKS = 100_000;

const keys = {
  tasks: list(
    section({ cost: time(), period: time('1 ns'), count: whole(1, 1_000_000).default(1) }),
    MAX_TASKS,
  ).optional(),
  ...QOS_KEYS,
};

type ClockwiseVerdict = Verdict & {
  /** Of the busiest disk at its busiest. */
  readonly utilization: number;
  /** The least ΔL of any disk at any time, if `delta-l` admits the set; null if there are no tasks. */
  readonly slackMs?: number | null;
  /** The task that each reservation is on each of its disks. */
  readonly tasks?: readonly { readonly costMs: number; readonly periodMs: number }[];
};

function decide(
  analyse: (tasks: readonly Task[]) => Analysis,
  input: z.output<z.ZodObject<typeof keys>>,
  refuse: Refuse,
): ClockwiseVerdict {
  if ((input.tasks === undefined) === (input.reservations === undefined))
    throw refuse([], 'give either "tasks", each with a cost and a period, or a "drive" and "reservations"');
  for (const key of input.tasks ? (['drive', 'bus'] as const) : [])
    if (input[key]) throw refuse([key], 'goes with "reservations": the costs of "tasks" are taken as they are');

  const bookings = bookingsOf(input, refuse);
  const given = input.tasks?.map(({ cost, period, count }) => ({ costNs: cost, periodNs: period, count }));
  const sets = given ? [{ disk: 0, fromNs: 0, tasks: given }] : [...setsOf(bookings)];
  const figures = {
    utilization: sets.reduce((most, { tasks }) => Math.max(most, utilizationOf(tasks)), 0),
    ...(!given && {
      tasks: bookings.map(({ costNs, periodNs }) => ({ costMs: costNs / NS_PER_MS, periodMs: periodNs / NS_PER_MS })),
    }),
  };

  let slackNs = Infinity;
  for (const { disk, fromNs, tasks } of sets) {
    const analysis = analyse(tasks);
    if (!analysis.admitted) {
      const where = given ? '' : `on disk ${disk}${fromNs > 0 ? ` from ${msText(fromNs)}` : ''}, `;
      return {
        admitted: false,
        refusal: { ...analysis.refusal, message: where + analysis.refusal.message },
        ...figures,
      };
    }
    slackNs = Math.min(slackNs, analysis.slackNs);
  }
  return { admitted: true, ...figures, ...(analyse === deltaL && { slackMs: msOrNull(slackNs) }) };
}

const rows = ({ utilization, slackMs, tasks = [] }: ClockwiseVerdict): string[][] => [
  ...tasks.map(({ costMs, periodMs }, index) => [
    `Reservation ${index}`,
    `${msText(costMs * NS_PER_MS)} every ${msText(periodMs * NS_PER_MS)} on each of its disks`,
  ]),
  ['Utilisation', percentText(utilization)],
  ...(slackMs === undefined ? [] : [['Slack ΔL', slackText(slackMs)]]),
];

export const CLOCKWISE_TESTS = {
  'delta-l': admissionTest({
    summary: "Jeffay's test, and the slack ΔL that Clockwise may give to best-effort work",
    keys,
    decide: (input, refuse) => decide(deltaL, input, refuse),
    rows,
  }),
  jeffay: admissionTest({
    summary: 'whether periodic tasks meet every deadline under EDF without preemption',
    keys,
    decide: (input, refuse) => decide(jeffay, input, refuse),
    rows,
  }),
};
