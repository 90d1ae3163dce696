// The GenSVM C library's files on the command line.
import { access } from 'node:fs/promises';
import { GensvmPcpError, invalidOption } from '../base/errors';
import { formatNumber } from '../base/format';
import type { Label } from '../base/types';
import { readGridFile, writeModelFile, type GridFile } from '../c-library';
import type { GensvmModel } from '../gensvm/model';
import { systemReason, writeAtomically } from '../saving/atomic';
import { csvPieces } from './csv';
import { predictRows, readRows, type TableFlags } from './rows';
import type { Session } from './session';

export interface TestAnswers {
  file: string;
  predictions: Label[];
  /** Null if the file has no labels. */
  accuracy: number | null;
}

/** The grid file, once it is clear that nothing else on the command line says what it says. */
export async function openGridFile(
  path: string,
  rivals: Record<string, unknown>,
): Promise<GridFile> {
  const rival = Object.keys(rivals).find((name) => rivals[name] !== undefined);
  if (rival) throw invalidOption(`--grid-file names the data and the grid, so leave out ${rival}`);
  const gridFile = await readGridFile(path);
  for (const name of ['train', 'test'] as const) {
    await access(gridFile[name] ?? '.').catch((cause: unknown) => {
      const message =
        `${path} names the ${name} file ${gridFile[name]}, which cannot be read: ` +
        `${systemReason(cause)}; such a path is relative to the working folder`;
      throw new GensvmPcpError('ERR_FILE', message, { cause });
    });
  }
  return gridFile;
}

export async function predictTestFile(
  file: string,
  model: GensvmModel<Label>,
  flags: TableFlags & { cores?: number },
  session: Session,
): Promise<TestAnswers> {
  const rows = await readRows(file, flags, session, { model });
  const [{ y }, { predictions }] = [
    rows,
    await predictRows(model, rows, { cores: flags.cores }, session),
  ];
  const labelled = y?.filter((label) => label !== null).length ?? 0;
  const right = predictions.filter((label, row) => label === y?.[row]).length;
  return { file, predictions, accuracy: labelled > 0 ? right / labelled : null };
}

/** Labels go to `path`, or else after the summary. The JSON has them already. */
export async function tellAnswers(
  { file, predictions, accuracy }: TestAnswers,
  { predictions: path, json }: { predictions?: string; json?: boolean },
  session: Session,
): Promise<void> {
  const lines = csvPieces(null, predictions.length, (row) => [predictions[row]]);
  const score = accuracy === null ? '' : `Accuracy on ${file}: ${formatNumber(accuracy)}\n`;
  if (!json) process.stdout.write(`\n${score}`);
  if (path !== undefined) {
    await writeAtomically(path, lines);
    session.say(`Wrote ${path}`);
  } else if (!json) {
    process.stdout.write(`Predictions for ${file}:\n${[...lines].join('')}`);
  }
}

export async function writeCModel(
  path: string | undefined,
  model: GensvmModel<Label> | null,
  filename: string,
  session: Session,
): Promise<void> {
  if (path === undefined) return;
  if (!model) return session.note(`The search has no model, so ${path} is not written.`);
  await writeModelFile(path, model, { filename });
  if (model.classes.some((label, k) => label !== k + 1)) {
    session.note(`In ${path} the classes are numbered from 1; its second line lists them.`);
  }
  session.say(`Wrote ${path}`);
}
