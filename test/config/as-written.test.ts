import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { parseScenario } from '../../src/config/parse.ts';
import { admit, simulate } from '../../src/index.ts';
import { readScenario } from '../../src/node/load.ts';
import { shippedScenarios } from '../../src/node/shipped.ts';
import { refusal, scratchFile } from '../scratch-files.ts';

const STREAMS = 'Duration: 1 s\nSTREAMS:\n  - Count: 2\n';
const file = (content) => scratchFile(content, 'server.yaml');
const settingsOf = async (scenario, set?) => parseScenario(await readScenario(scenario, { set }));

/** The names of variants and of a trace's devices are the user's own. */
function inCapitals(node) {
  if (Array.isArray(node)) return node.map(inCapitals);
  if (typeof node !== 'object' || node === null) return node;
  return Object.fromEntries(
    Object.entries(node).map(([key, value]) => [
      key.toUpperCase(),
      ['variants', 'devices'].includes(key) ? value : inCapitals(value),
    ]),
  );
}

describe('keys in any letter case', () => {
  it('read the same in every shipped scenario', async () => {
    for (const path of [...shippedScenarios().values()].filter((name) => name.endsWith('.yaml'))) {
      const clean = parse(readFileSync(path, 'utf8'), { merge: true });
      expect(await settingsOf(inCapitals(clean)), path).toEqual(await settingsOf(clean));
    }
  });

  it('are replaced by --set, in its paths and in its values', async () => {
    const set = { duration: '2 s', 'Streams[0].COUNT': 5, disks: { perchannel: 3 }, 'DISKS.Arm': 7 };
    expect(await settingsOf(file(STREAMS), set)).toMatchObject({
      duration: 2e9,
      streams: [{ count: 5 }],
      disks: { perChannel: 3, arm: 7 },
    });
  });

  it('leave the names that a user makes up as they are', async () => {
    const { variants } = await settingsOf(file(`${STREAMS}Variants: { Seed: { seed: 2 }, seed: { seed: 3 } }`));
    expect(variants).toEqual({ Seed: { seed: 2 }, seed: { seed: 3 } });
  });

  it.each([
    ['Disks:\n  Arm: 0\n  perchannel: 16', ':6: disks.perChannel: must be a whole number from 1 to 15'],
    ['Disks:\n  PerChanel: 1', ':5: disks.PerChanel: unknown key. Did you mean "perChannel"?'],
    ['    BUFFER: 1 KiB', ':4: streams.0.buffer: 1,024 bytes must hold at least two blocks'],
    ['    count: 3', ':4: STREAMS.0.count: this key is given twice, once as "Count". Remove one'],
  ])('have their line in an error: %j', async (tail, message) => {
    expect(await refusal(simulate(file(STREAMS + tail)))).toContain(`server.yaml${message}`);
  });

  it('read the same in the input of an admission test', async () => {
    const tasks = file('Test: jeffay\nTasks:\n  - { Cost: 3 ms, PERIOD: 10 ms }');
    expect(await admit(tasks, { set: { TEST: 'delta-l' } })).toMatchObject({ utilization: 0.3, slackMs: 7 });
  });
});

it("a file may keep Markdown's fences, and its lines keep their numbers", async () => {
  const fenced = (text) => file(`\`\`\`yaml\r\n${text}\`\`\`\r\n`);
  expect(await settingsOf(fenced(STREAMS))).toEqual(await settingsOf(file(STREAMS)));
  expect(await refusal(simulate(fenced(`${STREAMS}seed: x\n`)))).toContain('server.yaml:5: seed');
});

it('the input of a test may have an empty description, as a scenario may', async () => {
  expect(await admit({ description: null, test: 'jeffay', tasks: [] })).toMatchObject({ admitted: true });
});

it('an empty heading is as good as none', async () => {
  expect(await settingsOf(file(`${STREAMS}aperiodic:\nvariants:\nplan:\n`))).toEqual(await settingsOf(file(STREAMS)));
});

it("setting a group's rate takes its trace away, however the index is written", async () => {
  const { streams } = await settingsOf({ streams: [{ trace: 'a.dat' }] }, { 'streams[0].rate': '1 MB/s' });
  expect([streams[0].rate, streams[0].trace]).toEqual([1e6, undefined]);
});
