// Reads the model out of saved JSON, with nothing but JavaScript. lib/saving/plain.ts has the encoding.
import { describe, GensvmPcpError, messageOf } from '../base/errors';
import { isBytes, isRecord } from '../base/guards';
import { isSparse, type Dense, type Features } from '../base/matrices';
import { featuresOf, withKind, type ColumnCode } from '../table/encode/codes';
import { suitsClasses } from './calibration';
import type { ModelParts } from './parts';

/** The format versions that this release writes. It reads all up to these. */
export const MODEL_VERSIONS = { gensvmModel: 3, gensvmGridResult: 3, classifierResult: 2 };

const refuse = (reason: string, cause?: unknown): GensvmPcpError =>
  new GensvmPcpError('ERR_FILE', `cannot load a predictor: ${reason}`, { cause });

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const DIGITS = new Int8Array(128).map((_, code) => BASE64.indexOf(String.fromCharCode(code)));

/** Not `atob`, which a bare engine lacks. Only the last piece has padding. */
function bytesOf(pieces: string[]): ArrayBuffer {
  const text = pieces.join('').replace(/==?$/, '');
  const bytes = new Uint8Array(Math.floor((3 * text.length) / 4));
  for (let at = 0, bits = 0, held = 0, count = 0; at < text.length; at++) {
    const digit = DIGITS[text.charCodeAt(at)];
    if (!(digit >= 0)) throw new Error('an encoded array is not base64');
    bits = (bits << 6) | digit;
    if ((held += 6) >= 8) bytes[count++] = bits >> (held -= 8);
  }
  return bytes.buffer;
}

function decoded(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(decoded);
  if (!isRecord(json)) return json;
  if ('$number' in json) return Number(json.$number);
  if ('$float64' in json) return new Float64Array(bytesOf(json.$float64 as string[]));
  if ('$int32' in json) return new Int32Array(bytesOf(json.$int32 as string[]));
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [key, decoded(value)]));
}

function modelIn(saved: unknown): Record<string, unknown> {
  if (!isRecord(saved) || !Object.hasOwn(MODEL_VERSIONS, String(saved.kind)))
    throw refuse('it is not a saved model, grid result or classifier result');
  const kind = saved.kind as keyof typeof MODEL_VERSIONS;
  if (!((saved.formatVersion as number) <= MODEL_VERSIONS[kind]))
    throw refuse(`it has the format version ${describe(saved.formatVersion)}; upgrade gensvm-pcp`);
  if (kind === 'gensvmModel') return saved;
  const model = saved.model ?? saved.bestEstimator;
  if (model) return modelIn(model);
  throw refuse('the search has no model, because it was stopped early or not refitted');
}

/** Whether the sizes of a model's parts agree. */
export function fitsTogether({
  params,
  basis,
  classes,
  featureNames,
  encoding,
  calibration,
  predictor,
  scaling,
  survey,
  decision,
}: ModelParts<unknown>): boolean {
  const features = scaling.factors.length;
  const isWhole = (matrix: Features): boolean =>
    isSparse(matrix)
      ? matrix.rowStarts[matrix.rows] === matrix.values.length
      : matrix.data.length === matrix.rows * matrix.columns;
  const byFeature = [
    scaling.offsets,
    scaling.knees,
    featureNames,
    encoding && featuresOf(encoding.columns),
    survey?.lowest,
    survey?.ranges,
    survey?.means,
  ];
  return (
    (params.kernel === 'linear') === (basis === null) &&
    (basis?.columns ?? features) === features &&
    byFeature.every((list) => (list?.length ?? features) === features) &&
    [predictor, basis, calibration?.weights].every((matrix) => !matrix || isWhole(matrix)) &&
    (!calibration || suitsClasses(calibration, classes.length)) &&
    (!decision?.costs ||
      (calibration !== null && decision.costs.data.length === classes.length ** 2)) &&
    predictor.rows === 1 + (basis?.rows ?? features) &&
    predictor.columns === classes.length - 1
  );
}

export function readParts<L>(saved: unknown): ModelParts<L> {
  try {
    const text = isBytes(saved) ? new TextDecoder().decode(saved) : saved;
    const json: unknown =
      typeof text === 'string'
        ? JSON.parse(text.replace(/^\ufeff/, ''))
        : isRecord(text) && typeof text.toJSON === 'function'
          ? text.toJSON()
          : text;
    const model = decoded(modelIn(json)) as ModelParts<L> & { V: Dense };
    const {
      encoding = null,
      calibration = null,
      decision = null,
      survey = null,
      readOptions = null,
    } = model;
    const parts = {
      ...model,
      ...{ calibration, decision, survey, readOptions },
      params: {
        ...model.params,
        gamma:
          model.params.gamma === 'auto' ? 1 / model.scaling.factors.length : model.params.gamma,
      },
      predictor: model.predictor ?? model.V,
      encoding: encoding && {
        ...encoding,
        columns: encoding.columns.map((code) => withKind({ ...code }) as unknown as ColumnCode),
      },
    };
    if (fitsTogether(parts)) return parts;
    throw new Error('the sizes of its parts do not agree');
  } catch (cause) {
    throw cause instanceof GensvmPcpError
      ? cause
      : refuse(`it is damaged: ${messageOf(cause)}`, cause);
  }
}
