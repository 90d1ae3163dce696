import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { invalidOption } from '../base/errors';
import { isRecord } from '../base/guards';
import { rule, type Check } from '../input/checks';
import { Link } from './link';
import { ioredis } from './peers';

export const DEFAULT_QUEUE = 'gensvm-pcp';
export const CONNECT_SECONDS = 5;

export type Connect = () => Link;

// These messages leave out the value received, which may hold a password.
function checkUrl(url: unknown): string {
  if (typeof url === 'string' && /^rediss?:\/\/./.test(url)) {
    try {
      const { href, pathname } = new URL(url);
      decodeURIComponent(href);
      if (/^(\/\d+)?\/?$/.test(pathname)) return url;
    } catch {
      // Falls through to the message below.
    }
  }
  throw invalidOption(
    'the Redis URL must look like redis://[user:password@]host[:port][/db], or rediss:// for TLS, ' +
      'where db is a number (to keep searches apart by name, set queue), ' +
      'with any special character of the password percent-encoded',
  );
}

/** As ioredis reads them, with those in the URL's query. A lazy client opens no connection. */
function resolveSettings(url: unknown, given: RedisOptions): RedisOptions {
  const lazy = { ...given, lazyConnect: true };
  const Redis = ioredis.default;
  return (url === undefined ? new Redis(lazy) : new Redis(checkUrl(url), lazy)).options;
}

function checkSettings(settings: RedisOptions): RedisOptions {
  const { keyPrefix, db, port } = settings;
  if (keyPrefix) {
    throw invalidOption(
      'connection must have no keyPrefix, which BullMQ forbids; set queue instead',
    );
  }
  const isUpTo = (most: number, value: number): boolean =>
    Number.isInteger(value) && value >= 0 && value <= most;
  if (!isUpTo(2 ** 31 - 1, db ?? 0)) {
    throw invalidOption("connection's db must be a whole number from 0, such as 1");
  }
  if (!isUpTo(65_535, port ?? 0)) {
    throw invalidOption("connection's port must be a whole number up to 65535");
  }
  return settings;
}

/** Node sends no server name unless it is told to, and a hosted Redis is often found by it. */
function withServerName(settings: RedisOptions): RedisOptions {
  const { tls, path, sentinels } = settings;
  if (!tls || path || sentinels) return settings;
  const given = typeof tls === 'object' ? tls : {};
  const host = given.host ?? settings.host;
  if (!host || isIP(host)) return settings;
  return { ...settings, tls: { ...given, servername: given.servername ?? host } };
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
  const settings = withServerName(checkSettings(resolveSettings(url, given)));
  return () => new Link(settings);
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
