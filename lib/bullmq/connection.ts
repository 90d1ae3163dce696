import type { Redis, RedisOptions } from 'ioredis';
import { GensvmPcpError, invalidOption, messageOf } from '../base/errors';
import { isRecord, rule, type Check } from '../input/checks';
import { ioredis } from './peers';

export const DEFAULT_QUEUE = 'gensvm-pcp';
export const CONNECT_SECONDS = 5;

const RECONNECT_MS = 500;

/** Commands wait through an outage, however long: it is for `Link.watch` to give up. */
const OUR_SETTINGS: RedisOptions = {
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  autoResendUnfulfilledCommands: true,
  commandTimeout: undefined,
  lazyConnect: false,
  // The default would keep a process alive for 2 seconds after it has let go of a dead server.
  disconnectTimeout: 200,
  retryStrategy: () => RECONNECT_MS,
};

/** One connection to Redis. Nothing that it says or throws holds the password. */
export class Link {
  private lastError: unknown;

  constructor(readonly client: Redis) {
    client.on('error', (error) => (this.lastError = error));
    client.on('ready', () => (this.lastError = undefined));
  }

  get address(): string {
    const { path, sentinels, name, host, port } = this.client.options;
    return path ?? (sentinels ? `the sentinels' ${name}` : `${host}:${port}`);
  }

  /** With no `cause`, because ioredis puts a failed command's arguments on its errors. */
  failure(what: string, error: unknown): GensvmPcpError {
    const { password } = this.client.options;
    const reason = messageOf(error) || (error as { code?: string }).code || 'no reason given';
    const safe =
      typeof password === 'string' && password ? reason.replaceAll(password, '***') : reason;
    return new GensvmPcpError('ERR_EXECUTOR', `Redis at ${this.address} ${what}: ${safe}`);
  }

  /** Rejects after `seconds`, or at once if Redis turns the credentials down. */
  connected(seconds: number): Promise<void> {
    if (this.client.status === 'ready') return Promise.resolve();
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => {
        clearTimeout(timer);
        this.client.off('ready', settle).off('error', onError);
        if (error) reject(error);
        else resolve();
      };
      const onError = (error: Error): void => {
        if (error.name === 'ReplyError') settle(this.failure('refused the connection', error));
      };
      const timer = setTimeout(() => settle(this.silence(seconds)), seconds * 1000).unref();
      this.client.on('ready', settle).on('error', onError);
    });
  }

  /** Calls `onSilent` when Redis has not answered for `seconds`. Returns the way to stop. */
  watch(seconds: number, onSilent: (error: Error) => void): () => void {
    // Counted in ticks, so that time for which this process was busy or asleep is not Redis's.
    const ticksAllowed = Math.max(10, Math.ceil(seconds));
    let ticksWaited = 0;
    const tick = (): void => {
      if (ticksWaited === 0) this.client.ping().then(answered, answered);
      if (++ticksWaited > ticksAllowed) onSilent(this.silence(seconds));
    };
    const answered = (): void => void (ticksWaited = 0);
    const timer = setInterval(tick, (1000 * seconds) / ticksAllowed);
    return () => clearInterval(timer);
  }

  close(): void {
    this.client.disconnect();
  }

  private silence(seconds: number): GensvmPcpError {
    return this.failure(`could not be reached for ${seconds} s`, this.lastError ?? 'no answer');
  }
}

export type Connect = () => Link;

// These messages leave out the value received, which may hold a password.
function checkUrl(url: unknown): string {
  if (typeof url === 'string' && /^rediss?:\/\/./.test(url)) {
    try {
      decodeURIComponent(new URL(url).href);
      return url;
    } catch {
      // Falls through to the message below.
    }
  }
  throw invalidOption(
    'the Redis URL must look like redis://[user:password@]host[:port][/db], or rediss:// for TLS, ' +
      'with any special character of the password percent-encoded',
  );
}

function checkSettings(settings: RedisOptions): RedisOptions {
  if (settings.keyPrefix) {
    throw invalidOption(
      'connection must have no keyPrefix, which BullMQ forbids; set queue instead',
    );
  }
  return { ...settings, ...OUR_SETTINGS };
}

const connection: Check<Connect> = (value) => {
  if (typeof value === 'string') return connection({ url: value }, 'connection');
  if (!isRecord(value)) {
    throw invalidOption('connection must be a Redis URL, ioredis options or an ioredis client');
  }
  const isClient = typeof value.duplicate === 'function';
  if (isClient && (value.isCluster || typeof value.defineCommand !== 'function')) {
    throw invalidOption(
      'connection must be an ioredis client for one server, not a cluster or another kind',
    );
  }
  const { url, ...given } = (isClient ? value.options : value) as RedisOptions & { url?: unknown };
  const settings = checkSettings(given);
  if (url === undefined) return () => new Link(new ioredis.Redis(settings));
  const checkedUrl = checkUrl(url);
  return () => new Link(new ioredis.Redis(checkedUrl, settings));
};

/** The checks of `ClusterOptions`. */
export const clusterSchema = {
  connection,
  queue: rule<string>(
    'a name with no colon or white space',
    (value) => typeof value === 'string' && /^[^:\s]+$/.test(value),
  ),
};

/** Guards against `bullmqExecutor(url)`, which the usual message would quote, password and all. */
export function requireOptionsObject(options: unknown): void {
  if (typeof options === 'string') {
    throw invalidOption(
      'options must be an object, such as { connection: url }, but it is a string',
    );
  }
}
