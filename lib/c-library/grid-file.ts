import { describe } from '../base/errors';
import { suggest } from '../base/suggest';
import type { GridAxes } from '../base/types';
import { paramsSchema, type GensvmParams } from '../gensvm/params';
import { numberWhere, oneOf, positive, wholeNumber, type Check } from '../input/checks';
import { dataSource } from '../read/request/options';
import { Reading } from '../read/request/reading';
import type { DataSource } from '../read/request/types';
import { readLines } from './lines';
import { faultOn, readWord, weightsByNumber } from './values';

/** A grid file of the GenSVM C library. */
export interface GridFile {
  /** The data files as it names them: relative to the working folder, not to the grid file. */
  train: string;
  test: string | null;
  /** For `gensvmGrid`. */
  options: {
    paramGrid: GridAxes<GensvmParams>[];
    cv: number;
    repeats: number;
    percentile: number;
  };
}

type Kernel = GensvmParams['kernel'];

const kernelInCapitals = oneOf(['LINEAR', 'POLY', 'RBF', 'SIGMOID']);

/** In the order in which the library varies them, the first fastest. */
const AXES = {
  p: paramsSchema.p,
  lambda: paramsSchema.lambda,
  kappa: paramsSchema.kappa,
  weight: weightsByNumber,
  epsilon: paramsSchema.epsilon,
  gamma: positive,
  coef: paramsSchema.coef,
  degree: paramsSchema.degree,
  kernel: (value: unknown, name: string) =>
    kernelInCapitals(String(value).toUpperCase(), name).toLowerCase() as Kernel,
};
const SINGLES = {
  folds: wholeNumber(2),
  repeats: wholeNumber(0),
  percentile: numberWhere('from 0 to 100', (value) => value >= 0 && value <= 100),
};
const PATHS = ['train', 'test'];
const CHECKS: Record<string, Check<unknown>> = { ...AXES, ...SINGLES };
const NAMES = [...PATHS, ...Object.keys(CHECKS)];

type Fields = { [K in keyof typeof AXES]?: ReturnType<(typeof AXES)[K]>[] } & {
  [K in keyof typeof SINGLES]?: number;
} & { train?: string; test?: string };

function readField(text: string, line: number, fields: Fields, reading: Reading): object {
  const fault = (problem: string): Error => faultOn(reading, line, problem);
  const colon = text.indexOf(':');
  if (colon < 0) throw fault(`a line must be "name: value …", but it is ${describe(text)}`);
  const [name, rest] = [text.slice(0, colon).trim(), text.slice(colon + 1).trim()];
  if (!NAMES.includes(name)) {
    const meant = suggest(name, NAMES);
    const advice = meant ? `did you mean '${meant}'?` : `the names are ${NAMES.join(', ')}`;
    throw fault(`${describe(name)} is an unknown name; ${advice}`);
  }
  if (name in fields) throw fault(`${name} is given a second time`);
  if (rest === '') throw fault(`${name} has no value`);
  const bare = rest.replace(/\s#.*/s, '').trimEnd();
  if (PATHS.includes(name)) return { [name]: bare };

  const words = bare.split(/\s+/);
  const values = words.map((word) => readWord(CHECKS[name], word, { name, line, reading }));
  if (name in AXES) return { [name]: values };
  if (values.length > 1) throw fault(`${name} takes one value, but it has ${values.length}`);
  return { [name]: values[0] };
}

/** An axis that a kernel ignores would only repeat its rows. */
function axesFor(kernel: Kernel, fields: Fields): GridAxes<GensvmParams> {
  const { p, lambda, kappa, weight, epsilon, gamma, coef, degree } = fields;
  const used = {
    linear: {},
    rbf: { gamma },
    laplacian: { gamma },
    sigmoid: { gamma, coef },
    poly: { gamma, coef, degree },
  };
  const axes = { p, lambda, kappa, weights: weight, epsilon, ...used[kernel], kernel };
  return Object.fromEntries(Object.entries(axes).filter(([, values]) => values !== undefined));
}

export async function readGridFile(path: DataSource): Promise<GridFile> {
  const reading = new Reading(dataSource(path, 'path'));
  const fields: Fields = {};
  await readLines(path, reading, (text, line) => {
    if (text === '' || text.startsWith('#')) return;
    Object.assign(fields, readField(text, line, fields, reading));
  });
  const { train, test = null, folds = 10, repeats = 0, percentile = 95 } = fields;
  if (train === undefined) throw reading.fileError('has no line "train: FILE" to name the data');
  const kernels = new Set<Kernel>(fields.kernel ?? ['linear']);
  const paramGrid = [...kernels].map((kernel) => axesFor(kernel, fields));
  return { train, test, options: { paramGrid, cv: folds, repeats, percentile } };
}
