import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { simulate } from '../../src/index.ts';

async function printed(load, engine) {
  const texts: string[] = [];
  const choose = ({ queue }) => (texts.push(inspect(queue[0], { depth: null })), queue[0]);
  const scenario = { duration: '1 s', parts: { policies: { mine: { choose } } }, scheduler: { policy: 'mine' } };
  await simulate({ ...scenario, ...load }, { engine });
  return texts[0]!;
}

it.each(['compiled', 'xstate'])(
  'a request prints as one line a field, at any depth, on the %s engine',
  async (engine) => {
    const placed = await printed({ requests: [{ size: '8 KiB', write: true, deadline: '5 ms' }] }, engine);
    expect(placed).toContain('  client: script,\n');
    expect(placed).toContain('  parent: [request #1 of script: write 8192 bytes, due at 5000000 ns],\n');
    for (const text of [placed, await printed({ streams: [{ count: 1 }] }, engine)]) {
      expect(text).not.toMatch(/^ {4}/m);
      expect(text.split('\n').length).toBeLessThan(25);
    }
  },
);
