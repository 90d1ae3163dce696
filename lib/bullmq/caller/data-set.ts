import { createHash } from 'node:crypto';
import { Pacer } from '../../base/pacing';
import { countParts, type Message } from '../binary';

export async function hashOf(message: Message): Promise<string> {
  const hash = createHash('sha256');
  const pacer = new Pacer();
  for (let index = 0; index < countParts(message.size); index++) {
    hash.update(message.part(index));
    if (pacer.isDue()) await pacer.pause();
  }
  return hash.digest('hex');
}

/** What all tasks of a search share, as a call sends it to Redis. */
export class DataSet {
  /**
   * @param user The call's name among the users of the data set.
   * @param uploading The hashes that the call is sending at the moment.
   */
  constructor(
    readonly message: Message,
    readonly hash: string,
    readonly user: string,
    private readonly uploading: Set<string>,
  ) {}

  /** Redis holds one field for each part, and one for the size. */
  isWhole(fields: number): boolean {
    return fields === countParts(this.message.size) + 1;
  }

  /** False, without calling `upload`, while the same bytes are on their way already. */
  async uploadAlone(upload: () => Promise<void>): Promise<boolean> {
    if (this.uploading.has(this.hash)) return false;
    this.uploading.add(this.hash);
    await upload().finally(() => this.uploading.delete(this.hash));
    return true;
  }
}
