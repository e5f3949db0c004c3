import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { getStateNodes } from 'xstate/graph';
import * as machines from '../../../machines/index.ts';
import { describeChart } from '../../../src/trace/chart-description.ts';
import { layOutCharts } from '../../../src/ui/inspector/chart-layout.ts';
import { innerRows, type Box, type Point } from '../../../src/ui/inspector/chart-picture.ts';

const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const touches = (box: Box, { x, y }: Point): boolean => overlap(box, { x: x - 1.5, y: y - 1.5, width: 3, height: 3 });

test.each(Object.entries(machines))(
  'the picture of %s has every state and arrow, and nothing overlaps',
  async (_, machine) => {
    const chart = describeChart(machine).record;
    const { boxes, arrows } = new Map(await layOutCharts([chart])).get(machine.id)!;
    const boxOf = (path: string): Box => boxes[chart.states.findIndex((state) => state.path === path)]!;
    expect(
      chart.states
        .slice(1)
        .map(({ path }) => `${machine.id}.${path}`)
        .sort(),
    ).toEqual(
      getStateNodes(machine)
        .map(({ id }) => id)
        .sort(),
    );

    for (const [index, { source, targets }] of chart.transitions.entries()) {
      const drawn = arrows.filter(({ transition }) => transition === index);
      expect(
        drawn.map(
          ({ points }, nth) => touches(boxOf(source), points[0]!) && touches(boxOf(targets[nth]!), points.at(-1)!),
        ),
      ).toEqual(
        source === '' || (machine.root.type === 'parallel' && source in machine.states) ? [] : targets.map(() => true),
      );
      if (drawn.length === 0) expect(innerRows(chart, source).map(({ transition }) => transition)).toContain(index);
    }
    const leaves = chart.states.filter(({ type }) => type === 'atomic').map(({ path }) => boxOf(path));
    const solid = [...leaves, ...arrows.flatMap(({ label }) => label ?? [])];
    expect(solid.filter((box) => solid.some((other) => other !== box && overlap(box, other)))).toEqual([]);
    for (const { path } of chart.states.slice(1)) {
      const { x, y, width, height } = boxOf(path);
      const parent = boxOf(path.split('.').slice(0, -1).join('.'));
      expect([touches(parent, { x, y }), touches(parent, { x: x + width, y: y + height })]).toEqual([true, true]);
    }
  },
);

test('a transition to the whole chart is written in its state', async () => {
  const states = { a: { on: { AGAIN: { target: '#whole', reenter: true } } } };
  const chart = describeChart(createMachine({ id: 'whole', initial: 'a', states })).record;
  expect((await layOutCharts([chart])).length).toBe(1);
  expect(innerRows(chart, 'a').map(({ text }) => text)).toEqual(['AGAIN → whole']);
});
