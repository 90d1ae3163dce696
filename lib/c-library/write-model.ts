import { resolve } from 'node:path';
import { brokenRule, describe, invalidData } from '../base/errors';
import type { Label } from '../base/types';
import { packageVersion } from '../base/version';
import { GensvmModel } from '../gensvm/model';
import { filePath, text } from '../input/checks';
import { readOptions } from '../input/options';
import type { Scaling } from '../predict/parts';
import { writeAtomically } from '../saving/atomic';
import { WEIGHTS } from './values';

/** The library reads a line into a buffer of 1,024 bytes, and a character may take three. */
const LONGEST_TEXT = 300;

function oneLine(free: string): string {
  const flat = free.replace(/\s+/g, ' ');
  return flat.length > LONGEST_TEXT ? `${flat.slice(0, LONGEST_TEXT)}...` : flat;
}

/** For each column of the data, its feature in the model, if it has one. */
function featuresOfColumns(model: GensvmModel<Label>): (number | undefined)[] {
  if (!model.columns) return Array.from({ length: model.nFeatures }, (_, feature) => feature);
  return model.columns.map(({ name, levels, kind, features }) => {
    if (!levels && !kind && features.length <= 1) return features[0];
    throw invalidData(
      `the C library's model files hold plain numbers only, but the column ${describe(name)} ` +
        'has levels or gaps; use save',
    );
  });
}

/** V for the features as they are, since the file has no place for a scaling. */
function unscaledRows(model: GensvmModel<Label>): number[][] {
  const { offsets, factors, knees } = (model.stored() as unknown as { scaling: Scaling }).scaling;
  if (knees?.some(Boolean))
    throw invalidData(
      "the C library's model files cannot hold the logarithms of scale: 'relevance'; use save",
    );
  const translation = model.V.getRow(0);
  const weights = featuresOfColumns(model).map((feature) => {
    if (feature === undefined) return translation.map(() => 0);
    const row = model.V.getRow(feature + 1).map((weight) => weight * factors[feature]);
    row.forEach((weight, k) => (translation[k] -= offsets[feature] * weight));
    return row;
  });
  return [translation, ...weights];
}

function* linesOf(model: GensvmModel<Label>, V: number[][], filename: string): Generator<string> {
  const { p, lambda, kappa, epsilon, weights } = model.params;
  const fieldsOf = (fields: object): string[] =>
    Object.entries(fields).map(([name, value]) => `${name} = ${value}`);
  const head = [
    `Output file for GenSVM, written by gensvm-pcp ${packageVersion()}`,
    oneLine(`Classes 1 to ${model.classes.length} are ${JSON.stringify(model.classes)}`),
    '',
    'Model:',
    ...fieldsOf({ p, lambda, kappa, epsilon, weight_idx: WEIGHTS.indexOf(weights) + 1 }),
    '',
    'Data:',
    ...fieldsOf({ filename, n: model.nObjects, m: V.length - 1, K: model.classes.length }),
    '',
    'Output:',
  ];
  yield `${head.join('\n')}\n`;
  for (const row of V) yield `${row.map((value) => (value < 0 ? '' : '+') + value).join(' ')}\n`;
}

export async function writeModelFile(
  path: string,
  model: GensvmModel<Label>,
  options?: { /** The data file that the model records. */ filename?: string | undefined },
): Promise<void> {
  const file = resolve(filePath(path, 'path'));
  const filename = oneLine(readOptions(options, { filename: text }).filename || 'unknown');
  if (!(model instanceof GensvmModel)) throw invalidData(brokenRule('model', 'a model', model));
  if (model.params.kernel !== 'linear') {
    throw invalidData(
      "the C library's model files hold linear models only, but this one has the kernel " +
        `'${model.params.kernel}'; use save`,
    );
  }
  await writeAtomically(file, linesOf(model, unscaledRows(model), filename));
}
