// JSON in, JSON out, and errors as HTTP statuses.
const { GensvmPcpError } = require('gensvm-pcp');

/** @typedef {import('node:http').IncomingMessage} Request */
/** @typedef {import('node:http').ServerResponse} Response */

/** JSON.parse holds up the event loop, so a body stays small. */
const MOST_BODY_BYTES = 4e6;

/** @type {Partial<Record<import('gensvm-pcp').ErrorCode, number>>} */
const STATUS_OF_CODE = {
  ERR_INVALID_OPTION: 400,
  ERR_INVALID_DATA: 400,
  ERR_LIMIT: 413,
  ERR_NUMERIC: 422,
};

class HttpError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {Request} request
 * @returns {Promise<Record<string, unknown>>}
 */
async function readJson(request) {
  if (!request.headers['content-type']?.startsWith('application/json')) {
    throw new HttpError(415, 'the content-type must be application/json');
  }
  const chunks = [];
  let bytes = 0;
  for await (const chunk of request) {
    bytes += chunk.length;
    if (bytes <= MOST_BODY_BYTES) chunks.push(chunk);
  }
  if (bytes > MOST_BODY_BYTES) throw new HttpError(413, `send at most ${MOST_BODY_BYTES} bytes`);
  try {
    return { ...JSON.parse(Buffer.concat(chunks).toString()) };
  } catch {
    throw new HttpError(400, 'the body must be JSON');
  }
}

/**
 * @param {Response} response
 * @param {number} status
 * @param {unknown} body
 * @returns {void}
 */
function sendJson(response, status, body) {
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(`${JSON.stringify(body)}\n`);
}

/**
 * What a client may be told. Anything unforeseen goes to the log instead.
 * @param {unknown} error
 * @returns {{ status: number, code?: string, message: string }}
 */
function describeError(error) {
  if (error instanceof HttpError) return { status: error.status, message: error.message };
  if (error instanceof GensvmPcpError) {
    const status = STATUS_OF_CODE[error.code];
    if (status) return { status, code: error.code, message: error.message };
  }
  console.error(error);
  return { status: 500, message: 'internal error' };
}

/**
 * @param {Response} response
 * @param {unknown} error
 * @returns {void}
 */
function sendError(response, error) {
  if (response.headersSent || response.destroyed) return void response.destroy();
  const described = describeError(error);
  sendJson(response, described.status, { error: described });
}

module.exports = { describeError, HttpError, readJson, sendError, sendJson };
