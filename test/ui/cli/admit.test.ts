import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { admit } from '../../../src/index.ts';
import { refusal, scratchFile, scratchFolder } from '../../scratch-files.ts';
import { spindle } from './spindle.ts';

const task = (cost, period) => ({ test: 'delta-l', tasks: [{ cost, period }] });

it.each([
  [task('120 ms', '200 ms'), 0, { version: 1, test: 'delta-l', admitted: true, slackMs: 80 }],
  [task('300 ms', '200 ms'), 1, { admitted: false, refusal: { condition: 'utilization', excess: 0.5 } }],
])('%j exits %d with its answer as JSON', (input, status, answer) => {
  expect(spindle(['admit', scratchFile(JSON.stringify(input), 'tasks.json'), '--json'])).toMatchObject({
    status,
    json: answer,
  });
});

it.each([
  [task('1 ms', '0 s'), 'tasks.0.period: must be at least'],
  [task('-1 ms', '5 ms'), 'tasks.0.cost: must be at least'],
  [{ test: 'delta' }, 'test: unknown value "delta". Did you mean "delta-l"?'],
  [{ tasks: [] }, 'test: is missing'],
  [{ ...task('1 ms', '5 ms'), version: 2 }, 'version: must be 1'],
  [{ streams: [{}] }, 'scheduler.policy: "cscan" promises nothing'],
])('%j is bad input', async (input, message) => {
  expect(await refusal(admit(scratchFile(JSON.stringify(input), 'tasks.json')))).toContain(message);
});

describe('a table in place of a list', () => {
  function withTable(content, name = 'tasks.csv') {
    const folder = scratchFolder();
    writeFileSync(join(folder, name), content);
    writeFileSync(join(folder, 'test.yaml'), `test: delta-l\ntasks: ${name}\n`);
    return admit(join(folder, 'test.yaml'));
  }

  it.each([
    ['units in the cells', 'cost,period\n1.5 ms,10 ms\n2 ms,0.02 s\n'],
    ['units in the heading', 'Cost (ms),PERIOD_ms\r\n1.5,10\r\n2,20'],
    ['a spreadsheet', '\ufeffMy tasks;;\n\nname;cost [ms];period [ms]\na;1,5;10\n;;\n"b; c";2;20\n'],
    ['quoted decimal commas', 'cost,period\n"1,5 ms",10 ms\n# more\n2 ms,20 ms\n'],
    ['spaces', '# cost period\n1.5ms   10ms\n  2ms   20ms\n'],
    ['UTF-16', Buffer.from('\ufeffcost\tperiod\n1.5 ms\t10 ms\n2 ms\t20 ms\n', 'utf16le')],
    ['gzip', gzipSync('cost,period\n1.5 ms,10 ms\n2 ms,20 ms\n')],
  ])('reads %s', async (_, content) => {
    // M(10) = 10 − 2 − 1.5.
    expect(await withTable(content)).toMatchObject({ admitted: true, utilization: 0.25, slackMs: 6.5 });
  });

  it.each([
    ['cost,period\n1 ms,5 ms\n\n2 ms,\n', 'tasks.csv:4: tasks.1.period: is missing'],
    ['cost,period\n1,5\n', 'tasks.csv:2: tasks.0.cost: 1 needs a unit'],
    ['cost,period\n1,5 ms,10 ms\n', 'line 2: the cell "10 ms" is under no heading'],
    ['cost,period,count\n1 ms,5 ms,"1,000"\n', 'line 2: "1,000" has either a fraction or a thousands separator'],
    ['cost;period;count\n1 ms;5 ms;2.000\n', 'line 2: "2.000" has either a fraction or a thousands separator'],
    ['cost,period\n', 'no row under the heading'],
    ['1 ms,5 ms\n', 'no row names the columns'],
    ['cost,period,cuont\n1 ms,5 ms,3\n', 'line 1: the column "cuont" is unknown. Did you mean "count"?'],
  ])('refuses %j', async (content, message) => {
    expect(await refusal(withTable(content))).toContain(message);
  });
});

it('a JSON file may be larger than a scenario', async () => {
  const blocks = Array.from({ length: 25_000 }, (_, block) => ({
    disk: 0,
    ioTime: '1 ms',
    deadline: `${block + 1} ms`,
  }));
  const file = scratchFile(JSON.stringify({ test: 'rt-opt', bufferBlocks: 1, blocks }), 'blocks.json');
  expect(await admit(file)).toMatchObject({ admitted: true, blocks: 25_000 });
});
