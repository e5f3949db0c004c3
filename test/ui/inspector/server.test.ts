import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { SimulatedSource } from '../../../src/trace/scenario-source.ts';
import { packWindow } from '../../../src/ui/inspector/packed-window.ts';
import { serveInspector } from '../../../src/ui/inspector/server.ts';
import { refusal } from '../../scratch-files.ts';

async function serve(port = 0): Promise<AddressInfo> {
  const source = await SimulatedSource.open('one-read', {});
  const served = await serveInspector(source, await packWindow(source, {}), '', port);
  onTestFinished(() => served.close());
  return served.server.address() as AddressInfo;
}

test('the server listens on loopback, and a port in use is bad input', async () => {
  const { address, port } = await serve();
  expect(address).toBe('127.0.0.1');
  expect(await refusal(serve(port))).toMatch(`port ${port}: it is in use`);
});

test.each<[number, string, Record<string, string>?, string?]>([
  [200, '/'],
  [200, '/window', { host: 'localhost:9000' }],
  [200, '/', { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }],
  [403, '/', { host: 'example.com' }],
  [403, '/window', { host: '127.0.0.1.example.com' }],
  [403, '/window', { origin: 'http://example.com' }],
  [403, '/find', { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' }],
  [404, '/../package.json'],
  [404, '/%2e%2e/package.json'],
  [404, '/constructor'],
  [405, '/', {}, 'POST'],
  [400, '/window?fromNs=-1'],
  [400, '/window?fromNs=9&toNs=1'],
  [400, '/window?fromNs=900000000000'],
])('it answers %i to %s with %o', async (status, path, headers = {}, method = 'GET') => {
  const { port } = await serve();
  const [response] = (await once(request({ host: '127.0.0.1', port, path, headers, method }).end(), 'response')) as [
    IncomingMessage,
  ];
  expect(response.resume().statusCode).toBe(status);
});
