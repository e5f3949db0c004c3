import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, messageOf } from '../../common/errors.ts';

interface Reply {
  readonly type: string;
  readonly chunks: readonly (string | Uint8Array)[];
  readonly headers?: Readonly<Record<string, string>>;
}

/** `signal` aborts when the page stops waiting. */
type Route = (query: URLSearchParams, signal: AbortSignal) => Reply | Promise<Reply>;

export interface Served {
  readonly url: string;
  readonly server: Server;
  close(): void;
}

const ADDRESS = '127.0.0.1';

/** Any port is allowed, because a tunnel may change it. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** A foreign Host means that another site's name has been pointed at this machine. */
export function isOwnRequest({ headers }: IncomingMessage): boolean {
  const { host = '', origin } = headers;
  const isFromOtherSite = headers['sec-fetch-site']?.endsWith('-site') && headers['sec-fetch-dest'] !== 'document';
  return LOOPBACK_HOST.test(host) && (origin === undefined || origin === `http://${host}`) && !isFromOtherSite;
}

export const htmlReply = (html: string): Reply => ({ type: 'text/html', chunks: [html] });
export const jsonReply = (value: unknown): Reply => ({ type: 'application/json', chunks: [JSON.stringify(value)] });

function send(response: ServerResponse, status: number, { type, chunks, headers }: Reply): void {
  response.writeHead(status, {
    'content-type': `${type}; charset=utf-8`,
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    'x-frame-options': 'DENY',
    ...headers,
  });
  for (const chunk of chunks) response.write(chunk);
  response.end();
}

async function answer(
  routes: ReadonlyMap<string, Route>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const refuse = (status: number, reason: string): void =>
    send(response, status, { type: 'text/plain', chunks: [reason] });
  if (!isOwnRequest(request)) return refuse(403, 'Spindle answers only its own page, at 127.0.0.1 or localhost.');
  if (request.method !== 'GET' && request.method !== 'HEAD') return refuse(405, 'Only GET is served.');
  const [path = '', query] = (request.url ?? '').split('?');
  const route = routes.get(path);
  if (route === undefined) return refuse(404, 'There is no such page.');
  const waiting = new AbortController();
  response.on('close', () => waiting.abort());
  try {
    send(response, 200, await route(new URLSearchParams(query), waiting.signal));
  } catch (error) {
    if (!waiting.signal.aborted) refuse(error instanceof InputError ? 400 : 500, messageOf(error));
  }
}

/** Serves these routes and nothing else, to this machine only. Port 0 takes a free one. */
export async function serveOnLoopback(port: number, routes: Readonly<Record<string, Route>>): Promise<Served> {
  const table = new Map(Object.entries(routes));
  const server = createServer((request, response) => void answer(table, request, response));
  try {
    await once(server.listen(port, ADDRESS), 'listening');
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new InputError(`cannot listen on port ${port}: ${reason}. Name another, or leave --port out for a free one.`);
  }
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`,
    server,
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}
