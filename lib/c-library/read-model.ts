import { describe } from '../base/errors';
import { GensvmModel } from '../gensvm/model';
import { DEFAULT_METHOD, DEFAULT_PARAMS, paramsSchema } from '../gensvm/params';
import { deferred, finiteNumber, wholeNumber, type Check } from '../input/checks';
import { LIMITS, requireHeap } from '../machine/limits';
import { dataSource } from '../read/request/options';
import { Reading } from '../read/request/reading';
import type { DataSource } from '../read/request/types';
import { asDecoded } from '../saving/saved';
import { readLines } from './lines';
import { faultOn, readWord, weightsByNumber } from './values';

const NO_KERNELS = 'Only linear models can be read, since such a file names no kernel';

const FREE_LINES = 2;
const HEAP_BYTES_PER_NUMBER = 24;

const MODEL = {
  p: paramsSchema.p,
  lambda: paramsSchema.lambda,
  kappa: paramsSchema.kappa,
  epsilon: paramsSchema.epsilon,
  weight_idx: weightsByNumber,
};
const DATA = {
  filename: deferred,
  n: wholeNumber(1),
  m: wholeNumber(1, LIMITS.columns),
  K: wholeNumber(2, LIMITS.classes),
};
const SECTIONS: { title: string; checks: Record<string, Check<unknown>> }[] = [
  { title: 'Model:', checks: MODEL },
  { title: 'Data:', checks: DATA },
  { title: 'Output:', checks: {} },
];

type Checks = typeof MODEL & typeof DATA;
type Fields = { [K in keyof Checks]: ReturnType<Checks[K]> };

/** Takes the lines after the free ones, in turn. */
class Parser {
  private section = -1;
  private readonly found: Record<string, unknown> = {};
  private readonly values: number[] = [];

  constructor(private readonly reading: Reading) {}

  /** Complete from the last section on. */
  get fields(): Fields {
    return this.found as Fields;
  }

  take(text: string, line: number): void {
    if (this.section === SECTIONS.length - 1) this.takeRow(text, line);
    else if (this.section >= 0 && text.includes('=')) this.takeField(text, line);
    else this.takeTitle(text, line);
  }

  finish(): Float64Array {
    const next = SECTIONS[this.section + 1];
    if (next) throw this.reading.fileError(`is no whole model file: it has no "${next.title}"`);
    const { m, K } = this.fields;
    const rows = this.values.length / (K - 1);
    if (rows === m + 1) return Float64Array.from(this.values);
    throw this.reading.fileError(
      `is cut short: V must have ${m + 1} rows, but it has ${rows}. ${NO_KERNELS}`,
    );
  }

  private takeTitle(text: string, line: number): void {
    const names = Object.keys(SECTIONS[this.section]?.checks ?? {});
    const lacking = names.find((name) => !(name in this.found));
    const wanted = lacking ? `${lacking} = …` : SECTIONS[this.section + 1].title;
    if (lacking || text !== wanted) {
      throw faultOn(this.reading, line, `it must be "${wanted}", but it is ${describe(text)}`);
    }
    this.section++;
  }

  private takeField(text: string, line: number): void {
    const { title, checks } = SECTIONS[this.section];
    const at = text.indexOf('=');
    const [name, word] = [text.slice(0, at).trim(), text.slice(at + 1).trim()];
    if (!Object.hasOwn(checks, name)) {
      throw faultOn(this.reading, line, `${describe(name)} is an unknown name under "${title}"`);
    }
    if (name in this.found) throw faultOn(this.reading, line, `${name} is given a second time`);
    this.found[name] = readWord(checks[name], word, { name, line, reading: this.reading });
  }

  private takeRow(text: string, line: number): void {
    const { reading, values } = this;
    const { m, K } = this.fields;
    const size = (m + 1) * (K - 1);
    if (values.length === 0) {
      requireHeap(HEAP_BYTES_PER_NUMBER * size, `the model in ${reading.name}`, 'check m and K');
    }
    if (values.length === size)
      throw faultOn(reading, line, `V has more than ${m + 1} rows. ${NO_KERNELS}`);
    const words = text.split(/\s+/);
    if (words.length !== K - 1) {
      throw faultOn(reading, line, `a row of V must have ${K - 1} values, but has ${words.length}`);
    }
    const place = { name: 'an entry of V', line, reading };
    for (const word of words) values.push(readWord(finiteNumber, word, place));
  }
}

export async function readModelFile(path: DataSource): Promise<GensvmModel<number>> {
  const reading = new Reading(dataSource(path, 'path'));
  const parser = new Parser(reading);
  await readLines(path, reading, (text, line) => {
    if (line > FREE_LINES && text !== '') parser.take(text, line);
  });
  const data = parser.finish();
  const { p, lambda, kappa, epsilon, weight_idx: weights, n, m, K } = parser.fields;
  // The first version of our own format holds just as much, and is read by every release.
  const saved = {
    kind: 'gensvmModel',
    formatVersion: 1,
    params: { ...DEFAULT_PARAMS, p, lambda, kappa, epsilon, weights },
    method: DEFAULT_METHOD,
    classes: Array.from({ length: K }, (_, k) => k + 1),
    featureNames: null,
    nObjects: n,
    basis: null,
    V: { rows: m + 1, columns: K - 1, data },
    predictor: null,
    scaling: { offsets: new Float64Array(m), factors: new Float64Array(m).fill(1) },
    ...{ loss: NaN, iterations: NaN, nSupport: NaN, converged: true },
  };
  return GensvmModel.fromJSON<number>(asDecoded(saved));
}
