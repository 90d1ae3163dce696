const { randomUUID } = require('node:crypto');
const { gensvmGrid } = require('gensvm-pcp');
const { describeError, HttpError } = require('./messages');

const MOST_RUNNING = 8;
const MOST_KEPT = 100;
/** A client must not choose `checkpoint`, which names a file, or `cores`. */
const CLIENT_OPTIONS = ['paramGrid', 'cv', 'scoring', 'scale', 'seed', 'solver'];

/** One call of gensvmGrid, from its start to its result. */
class Search {
  id = randomUUID();
  /** @type {import('gensvm-pcp').SearchProgress | undefined} */
  progress;
  /** @type {import('gensvm-pcp').GensvmGridResult<string> | undefined} */
  result;
  /** @type {ReturnType<typeof describeError> | undefined} */
  error;
  #stop = new AbortController();

  /** @param {Record<string, unknown>} body gensvmGrid checks all of it. */
  constructor({ x, y, ...options }) {
    const refused = Object.keys(options).find((name) => !CLIENT_OPTIONS.includes(name));
    if (refused) throw new HttpError(400, `${refused} is not among ${CLIENT_OPTIONS.join(', ')}`);
    /** Never rejects. */
    this.ended = gensvmGrid(/** @type {number[][]} */ (x), /** @type {string[]} */ (y), {
      ...options,
      verbose: false,
      signal: this.#stop.signal,
      onProgress: (progress) => (this.progress = progress),
    }).then(
      (result) => void (this.result = result),
      (error) => void (this.error = describeError(error)),
    );
  }

  /** @returns {'running' | 'complete' | 'aborted' | 'failed'} */
  get status() {
    return this.result?.status ?? (this.error ? 'failed' : 'running');
  }

  /** @returns {Promise<void>} */
  cancel() {
    this.#stop.abort();
    return this.ended;
  }

  /** @returns {object} */
  toJSON() {
    const { id, status, progress, error } = this;
    const { bestParams, bestScore, warnings } = this.result ?? {};
    return { id, status, progress, bestParams, bestScore, warnings, error };
  }
}

/** The searches that are running, and the latest of those that have ended. */
class Searches {
  /** @type {Map<string, Search>} */
  #byId = new Map();

  /**
   * @param {Record<string, unknown>} body
   * @returns {Search}
   */
  start(body) {
    const ended = [...this.#byId.values()].filter(({ status }) => status !== 'running');
    if (this.#byId.size - ended.length >= MOST_RUNNING) {
      throw new HttpError(429, `${MOST_RUNNING} searches are running; try again later`);
    }
    const search = new Search(body);
    if (this.#byId.size >= MOST_KEPT) this.#byId.delete(ended[0].id);
    this.#byId.set(search.id, search);
    return search;
  }

  /**
   * @param {string} id
   * @returns {Search}
   */
  find(id) {
    const search = this.#byId.get(id);
    if (!search) throw new HttpError(404, 'there is no such search');
    return search;
  }

  /** @returns {Promise<void>} */
  async cancelAll() {
    await Promise.all([...this.#byId.values()].map((search) => search.cancel()));
  }
}

module.exports = { Search, Searches };
