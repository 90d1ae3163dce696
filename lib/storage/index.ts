import { open, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { APPORTION_FORMAT, ApportionResult } from '../apportion/result/result';
import { brokenRule, describe, GensvmPcpError, invalidData, messageOf } from '../base/errors';
import { isBytes, isRecord } from '../base/guards';
import { readModelFile } from '../c-library';
import { CLASSIFIER_FORMAT } from '../classify/record';
import { ClassifierResult, type ClassifierByStatus } from '../classify/result';
import { GRID_FORMAT } from '../gensvm/grid/record';
import { GensvmGridResult, type GridResultByStatus } from '../gensvm/grid/result';
import { GensvmModel } from '../gensvm/model';
import { MODEL_FORMAT } from '../gensvm/model-state';
import { filePath } from '../input/checks';
import { requireMemory } from '../machine/limits';
import { PATTERNS_FORMAT } from '../patterns/result/format';
import { PatternsResult } from '../patterns/result/result';
import { BAYES_FORMAT, BayesSearchResult } from '../pcp/bayes/result';
import { FIT_FORMAT, PcpResult } from '../pcp/fit/result';
import { RANDOM_FORMAT, RandomSearchResult } from '../pcp/random/result';
import { VANILLA_FORMAT, VanillaSearchResult } from '../pcp/vanilla/result';
import { systemReason } from '../saving/atomic';
import { chunksOf } from '../saving/chunks';
import { decodePlain } from '../saving/plain';
import { CutShort, readPlain } from '../saving/plain-reader';
import { asDecoded, Savable, writeSaved, type Saved, type SavedFormat } from '../saving/saved';
import { CHECKPOINT_OPENING } from '../search/journal/header';

/** What `load` gives. */
export type ModelOrResult =
  | GensvmModel
  | ClassifierByStatus
  | GridResultByStatus
  | PcpResult
  | VanillaSearchResult
  | RandomSearchResult
  | PatternsResult
  | ApportionResult;

const RESTORERS = new Map<unknown, (json: unknown) => ModelOrResult>([
  [MODEL_FORMAT.kind, GensvmModel.fromJSON],
  [GRID_FORMAT.kind, GensvmGridResult.fromJSON],
  [CLASSIFIER_FORMAT.kind, ClassifierResult.fromJSON],
  [FIT_FORMAT.kind, PcpResult.fromJSON],
  [VANILLA_FORMAT.kind, VanillaSearchResult.fromJSON],
  [RANDOM_FORMAT.kind, RandomSearchResult.fromJSON],
  [PATTERNS_FORMAT.kind, PatternsResult.fromJSON],
  [BAYES_FORMAT.kind, BayesSearchResult.fromJSON],
  [APPORTION_FORMAT.kind, ApportionResult.fromJSON],
]);

const NOT_SAVED = 'it is a file of another kind, not a saved model or result';
/** Two free lines come before this in a model file of the C library. */
const C_MODEL_OPENING = /^(?!\s*\{)(?:.*\r?\n){2}\s*Model:/;
const BYTE_ORDER_MARK = '\uFEFF';

function storedForm(value: unknown): SavedFormat {
  if (value instanceof Savable) return value.stored();
  // It may come from another copy of this package.
  const json: unknown = isRecord(value) && typeof value.toJSON === 'function' && value.toJSON();
  if (isRecord(json) && RESTORERS.has(json.kind)) return decodePlain(json) as SavedFormat;
  throw invalidData(brokenRule('modelOrResult', 'a model or a result of gensvm-pcp', value));
}

/** Writes a model or result as JSON. After any failure, the file is as it was. */
export async function save(path: string, modelOrResult: { toJSON(): Saved }): Promise<void> {
  await writeSaved(resolve(filePath(path, 'path')), storedForm(modelOrResult));
}

/** Where the JSON starts. Refuses another kind of file without reading all of it. */
function findStart(opening: string): number {
  if (opening.startsWith(CHECKPOINT_OPENING)) {
    throw new Error('it is a file of another kind, a checkpoint; pass it to its search');
  }
  if (!/^\s*(\{|$)/.test(opening)) throw new Error(NOT_SAVED);
  return opening.startsWith(BYTE_ORDER_MARK) ? Buffer.byteLength(BYTE_ORDER_MARK) : 0;
}

async function read(path: string): Promise<ModelOrResult> {
  const status = await stat(path);
  if (!status.isFile()) throw new Error('it is not a regular file');
  const file = await open(path, 'r');
  try {
    const { buffer, bytesRead } = await file.read({ position: 0 });
    const opening = buffer.toString('utf8', 0, bytesRead);
    if (C_MODEL_OPENING.test(opening)) return await readModelFile(path);
    const chunks = chunksOf(file, findStart(opening));
    // The numbers take three quarters of their text, and checking them makes a copy.
    requireMemory(1.5 * status.size, `loading ${path}`, 'give the process more memory');
    return await parse(chunks);
  } finally {
    await file.close();
  }
}

async function parse(chunks: AsyncIterator<Buffer> | Iterator<Buffer>): Promise<ModelOrResult> {
  const stored = await readPlain(chunks).catch((cause: unknown) => {
    if (cause instanceof CutShort) throw new Error('it is cut short');
    if (isLimit(cause)) throw cause;
    throw new Error(`it is damaged: ${messageOf(cause)}`, { cause });
  });
  return restore(stored as Record<string, unknown>);
}

function isLimit(error: unknown): boolean {
  return error instanceof GensvmPcpError && error.code === 'ERR_LIMIT';
}

function restore(stored: Record<string, unknown>): ModelOrResult {
  const fromJSON = RESTORERS.get(stored.kind);
  if (fromJSON) return fromJSON(asDecoded(stored));
  if (typeof stored.kind !== 'string' || !('formatVersion' in stored)) throw new Error(NOT_SAVED);
  throw new Error(`it is of another kind, ${describe(stored.kind)}; a later release may read it`);
}

/** Reads what `save`, `file` or `saveAs` wrote, in this release or any earlier one, or the C library: from a path, a file URL, its bytes or its parsed JSON. */
export async function load<T extends { toJSON(): Saved } = ModelOrResult>(
  source: string | URL | Uint8Array | object,
): Promise<T>;
export async function load(source: unknown): Promise<ModelOrResult> {
  const isFile = !isBytes(source) && !isRecord(source);
  const isUrl = isFile && (source as URL | null)?.protocol === 'file:';
  const path = isUrl
    ? fileURLToPath(String(source))
    : isFile
      ? filePath(source, 'path')
      : 'the input';
  try {
    if (isFile) return await read(resolve(path));
    if (!isBytes(source)) return restore(decodePlain(source) as Record<string, unknown>);
    const bytes = Buffer.from(source.buffer, source.byteOffset, source.length);
    const opening = bytes.toString('utf8', 0, 1 << 14);
    if (C_MODEL_OPENING.test(opening)) return await readModelFile(source);
    return await parse([bytes.subarray(findStart(opening))].values());
  } catch (cause) {
    if (isLimit(cause)) throw cause;
    const reason = systemReason(cause).replace(/^cannot read a saved \w+: /, '');
    throw new GensvmPcpError('ERR_FILE', `cannot load ${path}: ${reason}`, { cause });
  }
}
