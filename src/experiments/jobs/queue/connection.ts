import { Redis } from 'ioredis';
import { InputError, messageOf } from '../../../common/errors.ts';
import { printable } from '../../../common/printable.ts';
import { checkServer } from './server-check.ts';

const MS_TO_CONNECT = 4000;
const MS_BETWEEN_TRIES = 500;

export interface Connection {
  readonly redis: Redis;
  /** The server, without the user and the password. */
  readonly name: string;
  /** An error's message, safe to show. */
  readonly explain: (error: unknown) => string;
}

function parsed(url: string): URL {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  const isPlain = address?.hostname && /^(\/\d*)?$/.test(address.pathname) && !address.search && !address.hash;
  try {
    decodeURIComponent(url);
    if (isPlain && /^rediss?:$/.test(address.protocol)) return address;
  } catch {
    // A stray % is explained below.
  }
  // The text is not repeated, because it may hold a password.
  throw new InputError(
    '--queue: this is not the URL of a Redis server. Write redis://HOST:PORT, or redis://:PASSWORD@HOST:PORT/DATABASE ' +
      'with the password percent-encoded; rediss:// uses TLS.',
  );
}

/** Fails within seconds if the server does not answer. Once it has, a lost connection is made again and again. */
export async function connect(url: string, onNotice?: (message: string) => void): Promise<Connection> {
  const { protocol, host, hostname, port, pathname, username, password: written } = parsed(url);
  const password = decodeURIComponent(written) || process.env['SPINDLE_REDIS_PASSWORD'] || undefined;
  const name = printable(`${protocol}//${host}${pathname}`);
  const explain = (error: unknown): string => {
    const message = messageOf(error) || String((error as NodeJS.ErrnoException).code);
    return printable(password ? message.replaceAll(password, '***') : message).replace(/\.$/, '');
  };
  let hasAnswered = false;
  const redis = new Redis({
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || 6379),
    db: Number(pathname.slice(1)),
    username: decodeURIComponent(username) || undefined,
    password,
    ...(protocol === 'rediss:' && { tls: {} }),
    lazyConnect: true,
    keepAlive: 10_000,
    disconnectTimeout: 100,
    maxRetriesPerRequest: null,
    retryStrategy: () => (hasAnswered ? MS_BETWEEN_TRIES : null),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    const info = await new Promise<string>((resolve, reject) => {
      timer = setTimeout(reject, MS_TO_CONNECT, new Error(`no answer in ${MS_TO_CONNECT / 1000} s`));
      redis.on('error', reject);
      redis
        .connect()
        .then(() => redis.ping())
        // A user may have no right to INFO.
        .then(() => redis.info().catch(() => ''))
        .then(resolve, reject);
    });
    const warning = checkServer(name, info);
    if (warning !== undefined) onNotice?.(warning);
  } catch (error) {
    redis.disconnect();
    if (error instanceof InputError) throw error;
    const cause = explain(error);
    const remedy = /NOAUTH|WRONGPASS|AUTH/.test(cause)
      ? 'Give the right password in the URL or in SPINDLE_REDIS_PASSWORD'
      : 'Check the address, and that the server is running';
    throw new InputError(`--queue: cannot use Redis at ${name}: ${cause}. ${remedy}.`);
  } finally {
    clearTimeout(timer);
  }
  hasAnswered = true;
  return { redis, name, explain };
}
