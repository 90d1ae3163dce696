import type { Redis, RedisOptions } from 'ioredis';
import { GensvmPcpError, messageOf } from '../base/errors';
import { ioredis } from './peers';

const RECONNECT_MS = 500;
/** A failover is over when no replica has answered for this long. */
const DEMOTION_MS = 3 * RECONNECT_MS;
/** Time for any working link to carry one part of a message. */
const LEAST_SECONDS_TO_RECONNECT = 10;

/** How a server answers that is no longer the primary. Redis 6 wraps this in a script's error. */
const DEMOTED = /(^|\s-)(READONLY|UNBLOCKED|MASTERDOWN) /;
const RECONNECT_AND_RESEND = 2;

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
  readonly client: Redis;
  /** Hears each time that the server answers as a replica. */
  onDemotion: ((error: Error, isNews: boolean) => void) | undefined;
  private lastError: unknown;
  private demotedAt = -Infinity;
  private isInWrongDatabase = false;

  constructor(settings: RedisOptions) {
    const reconnectOnError = (error: Error): typeof RECONNECT_AND_RESEND | false => {
      if (!DEMOTED.test(error.message)) return false;
      this.onDemotion?.(error, !this.isDemoted);
      this.demotedAt = performance.now();
      this.lastError = error;
      return RECONNECT_AND_RESEND;
    };
    this.client = new ioredis.default({ ...settings, ...OUR_SETTINGS, reconnectOnError });
    this.client.on('error', (error: Error & { command?: { name: string } }) => {
      this.lastError = error;
      if (error.command?.name !== 'select') return;
      // ioredis would carry on in database 0.
      this.isInWrongDatabase = true;
      this.reconnect();
    });
    this.client.on('connecting', () => (this.isInWrongDatabase = false));
    this.client.on('ready', () => this.isReady && (this.lastError = undefined));
  }

  get isConnected(): boolean {
    return this.client.status === 'ready' && !this.isInWrongDatabase;
  }

  /** Connected, and as far as is known to a server that takes writes. */
  get isReady(): boolean {
    return this.isConnected && !this.isDemoted;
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

  /** Rejects after `seconds`, or at once if Redis turns the credentials or the database down. */
  connected(seconds: number): Promise<void> {
    if (this.isConnected) return Promise.resolve();
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => {
        clearTimeout(timer);
        this.client.off('ready', onReady).off('error', onError);
        if (error) reject(error);
        else resolve();
      };
      const onReady = (): void => void (this.isConnected && settle());
      const onError = (error: Error): void => {
        if (error.name === 'ReplyError') settle(this.failure('refused the connection', error));
      };
      const timer = setTimeout(() => settle(this.silence(seconds)), seconds * 1000).unref();
      this.client.on('ready', onReady).on('error', onError);
    });
  }

  /**
   * Calls `onSilent` whenever nothing has come from Redis for `seconds`. Any byte counts, since the
   * answer to a ping may be queued behind much else. Returns the way to stop.
   */
  watch(seconds: number, onSilent: (error: Error) => void): () => void {
    // Counted in ticks, so that time for which this process was busy or asleep is not Redis's.
    const ticksAllowed = Math.max(10, Math.ceil(seconds));
    const tickSeconds = seconds / ticksAllowed;
    const ticksToReconnect = Math.ceil(
      Math.max(seconds / 2, LEAST_SECONDS_TO_RECONNECT) / tickSeconds,
    );
    let [ticksWaited, bytesSeen, isPinging] = [0, 0, false];
    const answered = (): void => void (isPinging = false);
    const tick = (): void => {
      const bytes = this.client.stream?.bytesRead ?? 0;
      ticksWaited = this.isReady && bytes !== bytesSeen ? 0 : ticksWaited + 1;
      bytesSeen = bytes;
      if (!isPinging) {
        isPinging = true;
        this.client.ping().then(answered, answered);
      }
      if (ticksWaited === 0) return;
      // A server that has lost power or its address closes no connection.
      if (ticksWaited % ticksToReconnect === 0) this.reconnect();
      if (ticksWaited % ticksAllowed === 0) onSilent(this.silence(seconds));
    };
    const timer = setInterval(tick, 1000 * tickSeconds);
    return () => clearInterval(timer);
  }

  /** Unanswered commands are sent again. */
  reconnect(): void {
    this.client.stream?.destroy();
  }

  close(): void {
    this.client.disconnect();
  }

  private get isDemoted(): boolean {
    return performance.now() - this.demotedAt < DEMOTION_MS;
  }

  private silence(seconds: number): GensvmPcpError {
    return this.failure(`could not be reached for ${seconds} s`, this.lastError ?? 'no answer');
  }
}
