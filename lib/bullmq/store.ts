import type { Redis } from 'ioredis';
import { createHash, randomBytes } from 'node:crypto';
import { invalidData } from '../base/errors';
import { requireMemoryInTurn } from '../machine/limits';
import { countParts, MessageReader, type Message } from './binary';
import { LEASE_SECONDS, readTicket, type SearchKeys, type Ticket } from './protocol';

/** Enough to fill a fast link with a long round trip. */
const PARTS_IN_FLIGHT = 8;
const MOST_REPLIES = 64;

const KEYS = `
  local lease, replies, parcels, data, users = unpack(KEYS)`;
// Each script sets an expiry along with its write, so that no crash can leave a key without one.
const whileLive = (key: string, command: string): string => `${KEYS}
  if redis.call('exists', lease) == 0 then return 0 end
  redis.call('${command}', ${key}, unpack(ARGV))
  return redis.call('expire', ${key}, ${LEASE_SECONDS})`;
const WRITE_DATA = whileLive('data', 'hset');
const WRITE_PARCEL = whileLive('parcels', 'hset');
const WRITE_REPLY = whileLive('replies', 'rpush');
const RENEW = `${KEYS}
  redis.call('set', lease, '')
  redis.call('sadd', users, ARGV[1])
  for _, key in ipairs(KEYS) do redis.call('expire', key, ${LEASE_SECONDS}) end
  return redis.call('hlen', data)`;
const RELEASE_DATA = `${KEYS}
  redis.call('srem', users, ARGV[1])
  if redis.call('scard', users) == 0 then redis.call('unlink', data) end`;

/** Requests parts `first` up to `count`, several at once. Stops, with false, when `take` says so. */
async function eachPart<T>(
  [first, count]: [number, number],
  request: (index: number) => Promise<T>,
  take: (answer: T) => boolean,
): Promise<boolean> {
  const inFlight: Promise<T>[] = [];
  for (let index = first; index < count || inFlight.length > 0;) {
    while (index < count && inFlight.length < PARTS_IN_FLIGHT) {
      const answer = request(index++);
      // Nobody awaits those behind one that fails.
      answer.catch(() => undefined);
      inFlight.push(answer);
    }
    if (!take(await inFlight.splice(0, 1)[0])) return false;
  }
  return true;
}

const newTicket = ({ size }: Message): Ticket => ({ id: randomBytes(16).toString('hex'), size });

/** The keys of one search, as its caller and its workers use them. */
export class SearchStore {
  constructor(
    private readonly client: Redis,
    private readonly keys: SearchKeys,
  ) {}

  /** Extends the life of every key. Returns how many fields of the data set Redis has. */
  async renew(user: string): Promise<number> {
    return Number(await this.script(RENEW, user));
  }

  async isLive(): Promise<boolean> {
    return (await this.client.exists(this.keys.lease)) === 1;
  }

  async upload(data: Message): Promise<void> {
    if (await this.write(WRITE_DATA, '', data, 0)) await this.script(WRITE_DATA, 'size', data.size);
  }

  /** The data set, or null if Redis does not have all of it. */
  async download(hash: string): Promise<{ value: unknown; size: number } | null> {
    const size = Number(await this.client.hget(this.keys.data, 'size'));
    if (!(size > 0)) return null;
    requireMemoryInTurn(
      2 * size,
      "a worker's copy of the data set",
      'use workers with more memory',
    );
    const reader = new MessageReader(size);
    const found = createHash('sha256');
    const isWhole = await this.read(this.keys.data, '', [0, countParts(size)], (part) => {
      found.update(part);
      reader.add(part);
    });
    if (!isWhole) return null;
    if (found.digest('hex') === hash) return { value: reader.value(), size };
    throw invalidData('the data set in Redis does not match its hash');
  }

  async sendParcel(message: Message): Promise<Ticket> {
    const ticket = newTicket(message);
    await this.write(WRITE_PARCEL, ticket.id, message, 0);
    return ticket;
  }

  /** Undefined if Redis does not have all of it. */
  async fetchParcel({ id, size }: Ticket, firstPart?: Buffer): Promise<unknown> {
    const reader = new MessageReader(size);
    if (firstPart) reader.add(firstPart);
    const range: [number, number] = [firstPart ? 1 : 0, countParts(size)];
    const isWhole = await this.read(this.keys.parcels, id, range, (part) => reader.add(part));
    return isWhole ? reader.value() : undefined;
  }

  /** What this fails to remove goes with the search. */
  discardParcel({ id, size }: Ticket): void {
    const fields = Array.from({ length: countParts(size) }, (_, index) => `${id}${index}`);
    this.client.call('hdel', [this.keys.parcels, ...fields]).catch(() => undefined);
  }

  /** The notice of a reply is its ticket on a line, and then its first part: mostly all of it. */
  async reply(message: Message): Promise<void> {
    const ticket = newTicket(message);
    if (!(await this.write(WRITE_PARCEL, ticket.id, message, 1))) return;
    const line = Buffer.from(`${JSON.stringify(ticket)}\n`);
    await this.script(WRITE_REPLY, Buffer.concat([line, message.part(0)]));
  }

  /** The notices that have come, waiting up to `seconds` for the first. */
  async takeNotices(seconds: number): Promise<Buffer[]> {
    const [first, rest] = await Promise.all([
      this.client.blpopBuffer(this.keys.replies, seconds),
      this.client.lpopBuffer(this.keys.replies, MOST_REPLIES - 1),
    ]);
    return [...(first ? [first[1]] : []), ...(rest ?? [])];
  }

  /** Undefined if Redis has lost a part of the reply. */
  async collectReply(notice: Buffer): Promise<unknown> {
    const lineEnd = notice.indexOf('\n');
    const ticket = readTicket(JSON.parse(notice.toString('utf8', 0, lineEnd)), 'reply');
    const value = await this.fetchParcel(ticket, notice.subarray(lineEnd + 1));
    if (countParts(ticket.size) > 1) this.discardParcel(ticket);
    return value;
  }

  async hasReplies(): Promise<boolean> {
    return (await this.client.exists(this.keys.replies)) === 1;
  }

  /** All but the data set, which belongs to the whole call. */
  async remove(): Promise<void> {
    await this.client.unlink(this.keys.lease, this.keys.replies, this.keys.parcels);
  }

  /** The data set stays while another call uses it. */
  async releaseData(user: string): Promise<void> {
    await this.script(RELEASE_DATA, user);
  }

  /** False if the search has ended meanwhile. */
  private write(script: string, prefix: string, message: Message, first: number): Promise<boolean> {
    return eachPart(
      [first, countParts(message.size)],
      (index) => this.script(script, `${prefix}${index}`, message.part(index)),
      (isWritten) => isWritten === 1,
    );
  }

  /** False if a part is missing. */
  private read(
    key: string,
    prefix: string,
    range: [number, number],
    take: (part: Buffer) => void,
  ): Promise<boolean> {
    return eachPart(
      range,
      (index) => this.client.hgetBuffer(key, `${prefix}${index}`),
      (part) => {
        if (part) take(part);
        return part !== null;
      },
    );
  }

  private script(source: string, ...args: (string | number | Buffer)[]): Promise<unknown> {
    const { lease, replies, parcels, data, dataUsers } = this.keys;
    return this.client.eval(source, 5, lease, replies, parcels, data, dataUsers, ...args);
  }
}
