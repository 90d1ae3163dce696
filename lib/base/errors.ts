export type ErrorCode =
  | 'ERR_INVALID_OPTION'
  | 'ERR_INVALID_DATA'
  | 'ERR_LIMIT'
  | 'ERR_NUMERIC'
  | 'ERR_FILE'
  | 'ERR_CHECKPOINT'
  | 'ERR_EXECUTOR'
  | 'ERR_NATIVE_LOAD';

/** Every error that this package raises. `code` is stable; the message is for people. */
export class GensvmPcpError extends Error {
  override readonly name = 'GensvmPcpError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

const LONGEST_QUOTE = 40;

/** A value as a message shows it. Runs none of the value's own code. */
export function describe(value: unknown): string {
  if (typeof value === 'string') {
    const cut = value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value;
    return `'${JSON.stringify(cut).slice(1, -1)}'`;
  }
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return value.length ? `an array of ${value.length}` : 'an empty array';
  if (ArrayBuffer.isView(value)) return 'a typed array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** The message of anything that was thrown, also in another realm. */
export function messageOf(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown;
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : describe(thrown);
}

export function invalidOption(message: string): GensvmPcpError {
  return new GensvmPcpError('ERR_INVALID_OPTION', message);
}

export function invalidData(message: string): GensvmPcpError {
  return new GensvmPcpError('ERR_INVALID_DATA', message);
}

/**
 * The one shape of message: `lambda must be greater than 0, but paramGrid.lambda[2] is -1`.
 * The subject is the last name in `path`.
 */
export function brokenRule(path: string, rule: string, value: unknown): string {
  const subject = path.replace(/(\[\d+\])+$/, '').replace(/^.*\./, '');
  return `${subject} must be ${rule}, but ${path === subject ? 'it' : path} is ${describe(value)}`;
}
