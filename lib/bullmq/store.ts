import type { Redis } from 'ioredis';
import { createHash } from 'node:crypto';
import { invalidData } from '../base/errors';
import { Pacer } from '../base/pacing';
import { requireMemory } from '../machine/limits';
import { LEASE_SECONDS, type SearchKeys } from './protocol';

/** Small enough that one command does not hold Redis up. */
const PART_BYTES = 4 * 2 ** 20;
const MOST_REPLIES = 64;

// Each script sets an expiry along with its write, so that no crash can leave a key without one.
const WRITE_PART = `
  redis.call('hset', KEYS[1], ARGV[1], ARGV[2])
  redis.call('expire', KEYS[1], ${LEASE_SECONDS})`;
const RENEW = `
  redis.call('set', KEYS[1], '')
  redis.call('sadd', KEYS[4], KEYS[1])
  for _, key in ipairs(KEYS) do redis.call('expire', key, ${LEASE_SECONDS}) end
  return redis.call('hlen', KEYS[3])`;
const REPLY = `
  if redis.call('exists', KEYS[1]) == 0 then return end
  redis.call('rpush', KEYS[2], ARGV[1])
  redis.call('expire', KEYS[2], ${LEASE_SECONDS})`;
const REMOVE = `
  redis.call('unlink', KEYS[1], KEYS[2])
  redis.call('srem', KEYS[4], KEYS[1])
  if redis.call('scard', KEYS[4]) == 0 then redis.call('unlink', KEYS[3]) end`;

function partsOf(bytes: Buffer): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / PART_BYTES) }, (_, index) =>
    bytes.subarray(index * PART_BYTES, (index + 1) * PART_BYTES),
  );
}

export async function hashOf(bytes: Buffer): Promise<string> {
  const hash = createHash('sha256');
  await new Pacer().map(partsOf(bytes), (part) => hash.update(part));
  return hash.digest('hex');
}

/** The keys of one search, as its caller and its workers use them. */
export class SearchStore {
  constructor(
    private readonly client: Redis,
    private readonly keys: SearchKeys,
  ) {}

  /** Extends the lease, and uploads the data set if Redis does not have it, or no longer. */
  async renew(data: Buffer, signal: AbortSignal): Promise<void> {
    const parts = partsOf(data);
    const fields = [...parts.entries(), ['size', data.length] as const];
    if ((await this.script(RENEW)) === fields.length) return;
    for (const [field, value] of fields) {
      signal.throwIfAborted();
      await Promise.all([
        this.client.eval(WRITE_PART, 1, this.keys.data, field, value),
        this.script(RENEW),
      ]);
    }
  }

  async isLive(): Promise<boolean> {
    return (await this.client.exists(this.keys.lease)) === 1;
  }

  /** The data set, or null if Redis does not have all of it. */
  async download(hash: string): Promise<Buffer | null> {
    const size = Number(await this.client.hget(this.keys.data, 'size'));
    if (!(size > 0)) return null;
    requireMemory(3 * size, "a worker's copy of the data set", 'use workers with more memory');
    const parts: Buffer[] = [];
    while (parts.length * PART_BYTES < size) {
      const part = await this.client.hgetBuffer(this.keys.data, String(parts.length));
      if (!part) return null;
      parts.push(part);
    }
    const bytes = Buffer.concat(parts);
    if ((await hashOf(bytes)) === hash) return bytes;
    throw invalidData('the data set in Redis does not match its hash');
  }

  async reply(bytes: Buffer): Promise<void> {
    await this.script(REPLY, bytes);
  }

  /** The replies that have come, waiting up to `seconds` for the first. */
  async takeReplies(seconds: number): Promise<Buffer[]> {
    const [first, rest] = await Promise.all([
      this.client.blpopBuffer(this.keys.replies, seconds),
      this.client.lpopBuffer(this.keys.replies, MOST_REPLIES - 1),
    ]);
    return [...(first ? [first[1]] : []), ...(rest ?? [])];
  }

  async hasReplies(): Promise<boolean> {
    return (await this.client.exists(this.keys.replies)) === 1;
  }

  /** The data set stays while another search uses it. */
  async remove(): Promise<void> {
    await this.script(REMOVE);
  }

  private script(source: string, ...args: Buffer[]): Promise<unknown> {
    const { lease, replies, data, dataUsers } = this.keys;
    return this.client.eval(source, 4, lease, replies, data, dataUsers, ...args);
  }
}
