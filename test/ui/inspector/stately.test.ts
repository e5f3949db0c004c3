import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { createSimulation } from '../../../src/node/simulate.ts';
import type { SimulationEvent } from '../../../src/script/controls.ts';
import { PACED } from '../../trace/records.ts';
import { served, soon, withBrowser } from './browser.ts';

interface Inspection {
  type: string;
  sessionId: string;
  sourceId?: string;
  parentId?: string;
  definition?: string;
  event?: { type: string };
  snapshot?: { value: unknown };
}

async function referenceEvents(): Promise<SimulationEvent[]> {
  const simulation = await createSimulation('one-read', { engine: 'xstate' });
  const events: SimulationEvent[] = [];
  for (let event = simulation.step(); event; event = simulation.step()) events.push(event);
  return events;
}

/** Stands in for the hosted page. */
async function listen(url: string) {
  const socket = new WebSocket(url.replace('http', 'ws'));
  onTestFinished(() => socket.terminate());
  const heard: Inspection[] = [];
  socket.on('message', (message: Buffer) => heard.push(JSON.parse(message.toString())));
  await once(socket, 'open');
  return { socket, of: (type: string) => heard.filter((event) => event.type === `@xstate.${type}`) };
}

test('the bridge sends each actor with its chart, then one event for each step', async () => {
  const events = await referenceEvents();
  const { url, child } = await served('one-read', '--stately');
  const { socket, of } = await listen(url);
  await soon(() =>
    of('actor')
      .map(({ sessionId }) => sessionId)
      .sort(),
  ).toEqual([...new Set<string>(events.map(({ to }) => to)), 'script'].sort());
  const bus = of('actor').find(({ sessionId }) => sessionId === 'bus:0')!;
  expect(JSON.parse(bus.definition!)).toMatchObject({
    states: { phase: { initial: 'busFree', states: { dataIn: {} } } },
  });
  expect(of('event')).toEqual([]);

  socket.send('step');
  child.stdin.write('\n\n');
  await soon(() => of('snapshot').length).toBe(3);
  expect(of('event').map(({ event }) => event!.type)).toEqual(events.slice(0, 3).map(({ type }) => type));
});

test('paced, it plays the whole run', async () => {
  const events = await referenceEvents();
  const { of } = await listen((await served('one-read', '--stately', '--pace', '500')).url);
  await soon(() => of('snapshot').map(({ sessionId, snapshot }) => [sessionId, snapshot!.value])).toEqual(
    events.map(({ to, after }) => [to, after]),
  );
  expect(of('event').map(({ sourceId }) => sourceId)).toEqual(events.map(({ from }) => from));
});

test('a child is announced when it comes, with its parent and its chart', async () => {
  const { of } = await listen((await served(PACED, '--stately', '--pace', '5000', '--to', '100ms')).url);
  await soon(() => of('snapshot').findLast(({ sessionId }) => sessionId === 'protocol:0/late')?.snapshot).toEqual({
    status: 'active',
    value: { on: 'high' },
    context: { mechanics: null, contenders: 'many' },
  });
  const late = of('actor').filter(({ sessionId }) => sessionId === 'protocol:0/late');
  expect(late.map(({ parentId, definition }) => [parentId, JSON.parse(definition!).initial])).toEqual([
    ['protocol:0', 'on'],
  ]);
});

test("it is on loopback, and refuses another site's socket", async () => {
  const { url } = await served('one-read', '--stately');
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  for (const headers of [{ origin: 'http://example.com' }, { host: 'example.com' }]) {
    const [error] = await once(new WebSocket(url.replace('http', 'ws'), { headers }), 'error');
    expect(error.message).toContain('401');
  }
});

describe('in a browser', () => {
  const open = withBrowser();

  test("the bridge's page passes the events to the framed one", async () => {
    const standIn = createServer((_, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).end(`<body><script>
        onmessage = ({ data }) => document.body.append(data.type === '@xstate.event' ? data.sessionId + ' ' : '');
        parent.postMessage({ type: '@statelyai.connected' }, '*');
      </script>`),
    );
    await once(standIn.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void standIn.close());
    const pageUrl = `http://127.0.0.1:${(standIn.address() as AddressInfo).port}/`;
    const page = await open(
      (await served('one-read', '--stately', '--stately-url', pageUrl)).url,
      'output:has-text("event 0")',
    );
    await page.getByRole('button', { name: 'Step' }).click({ clickCount: 2 });
    await soon(() => page.frameLocator('iframe').locator('body').innerText()).toBe('background:0 scheduler:0.0');
  });
});
