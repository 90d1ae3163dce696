import { ApportionResult } from '../apportion/result/result';
import { invalidOption } from '../base/errors';
import { packageVersion } from '../base/version';
import { deferred, listOf, rule, text } from '../input/checks';
import { readOptions } from '../input/options';
import type { PatternsResult } from '../patterns';
import { listed } from '../patterns/wording';
import type { Saved } from '../saving/saved';
import { isApportionment } from './apportion/profiles';
import { apportionContent } from './apportion/report';
import { classifierContent, isClassifier, type PlottedClassifier } from './classifier/report';
import { gridContent, modelContent, type ShownRows } from './gensvm/report';
import {
  isFit,
  isGrid,
  isModel,
  isSearch,
  wrongKind,
  type PlottedFit,
  type PlottedGrid,
  type PlottedModel,
  type PlottedSearch,
} from './inputs';
import type { Content } from './page/content';
import { bullets, footer, page, paragraph, section } from './page/html';
import { isPatterns } from './patterns/panels';
import { patternsContent } from './patterns/report';
import { namesSchema } from './pcp/fit';
import { fitContent, searchContent, type ShownFit } from './pcp/report';

export interface ReportOptions extends ShownRows, ShownFit {
  title?: string | undefined;
  /** Shown beside the result's own warnings. */
  warnings?: readonly string[] | undefined;
  /** Remarks on the data, such as those of `readDataset`. */
  notes?: readonly string[] | undefined;
  /** The names of the files that the result comes from. */
  files?: readonly string[] | undefined;
}

const schema = {
  ...namesSchema,
  title: text,
  x: deferred,
  y: deferred,
  fit: rule('the result of one PCP fit', isFit),
  warnings: listOf(text),
  notes: listOf(text),
  files: listOf(text),
};

function contentOf(subject: unknown, options: ReportOptions): Promise<Content> {
  if (isClassifier(subject)) return classifierContent(subject);
  if (isApportionment(subject)) return apportionContent(subject);
  if (isPatterns(subject)) return patternsContent(subject);
  if (isGrid(subject)) return gridContent(subject, options);
  if (isModel(subject)) return modelContent(subject, options);
  if (isSearch(subject)) return searchContent(subject, options);
  if (isFit(subject)) return fitContent(subject, options);
  throw wrongKind('result', 'a GenSVM model, a PCP fit or the result of a search', subject);
}

/** One self-contained HTML page with the plots, settings, table and warnings of a result. */
export async function report(
  // With `toJSON`, the type of `load` is inferred in `report(await load(path))`.
  result: (
    | PlottedModel
    | PlottedClassifier
    | PlottedGrid
    | PlottedFit
    | PlottedSearch
    | PatternsResult
    | ApportionResult
  ) & {
    toJSON(): Saved;
  },
  options?: ReportOptions,
): Promise<string> {
  const checked = readOptions(options, schema) as ReportOptions;
  if (checked.y && !checked.x) throw invalidOption('y needs x, the rows that it labels');
  const { title, summary, warnings, sections } = await contentOf(result, checked);
  return page(checked.title ?? title, [
    ...[summary].flat().map(paragraph),
    bullets([...new Set([...warnings, ...(checked.warnings ?? [])])], 'warnings'),
    ...sections,
    section('Notes on the data', bullets(checked.notes ?? [])),
    footer(
      `Made by gensvm-pcp ${packageVersion()}${checked.files?.length ? ` from ${listed([...checked.files])}` : ''}.`,
    ),
  ]);
}
