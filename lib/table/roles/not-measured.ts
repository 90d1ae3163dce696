// Columns of numbers that describe a sample, where the others measure it.
import type { Dense } from '../../base/matrices';
import { quoteAll } from '../../base/wording';
import { MAX_GRADES } from '../cells/kinds';
import { wordsInName } from './profile';

const DESCRIBES =
  /(?:^| )(?:sex|gender|male|female|age|race|ethnicity|edu(?:cation)?|cat\d*|category|group|class|type|code|lab|kiln|zone|depth|year|month)(?: |$)/;
/** What follows an analyte's name in that of its uncertainties. */
export const UNCERTAINTY_WORDS = 'unc(?:ert(?:ainty)?)?|err(?:or)?|sd|std?.?dev|±|\\+/?-';
/** A reader does not leave out `Pb_se`, which could be selenium. */
const UNCERTAINTY_NAME = new RegExp(`^(.+?)[ _.:-]+(?:${UNCERTAINTY_WORDS}|se)$`, 'i');
const SAMPLED_ROWS = 500;
const MOST_COLUMNS = 500;

/** For each column such as `Pb_sd`, the place of the one whose uncertainties it seems to hold, and else -1. */
export function ownersOfUncertainties(names: readonly string[]): number[] {
  return names.map((name) => {
    const owner = UNCERTAINTY_NAME.exec(name)?.[1];
    return owner === undefined ? -1 : names.indexOf(owner);
  });
}

/** A sentence that names such columns, for a method that would fit them as it does the others. */
export function doubtsAboutUncertainties(names: readonly string[]): string[] {
  const owners = ownersOfUncertainties(names);
  const suspects = names.filter((_, j) => owners[j] >= 0);
  if (suspects.length === 0) return [];
  const [seem, are, them] = suspects.length > 1 ? ['seem', 'are', 'them'] : ['seems', 'is', 'it'];
  return [
    `${quoteAll(suspects)} ${seem} to hold uncertainties, but ${are} fitted as measured. Leave ${them} out, or use apportion, which weighs by ${them}.`,
  ];
}

function describesSamples(name: string, values: number[], areOthersFine: boolean): boolean {
  if (DESCRIBES.test(wordsInName(name))) return true;
  if (!areOthersFine || values.length < 10 || !values.every(Number.isInteger)) return false;
  const distinct = new Set(values).size;
  const areYears = values.every((value) => value >= 1900 && value <= 2100);
  return distinct > 1 && (areYears || (distinct <= MAX_GRADES && 4 * distinct <= values.length));
}

/** A sentence that names the columns which look like years, codes, places or facts about a person. */
export function doubtsAboutColumns(
  { rows, columns, data }: Dense,
  names: readonly string[] | null,
): string[] {
  if (!names || columns > MOST_COLUMNS) return [];
  const length = Math.min(rows, SAMPLED_ROWS);
  const samples = names.map((_, j) =>
    Array.from({ length }, (_, i) => data[Math.floor((i * rows) / length) * columns + j]).filter(
      Number.isFinite,
    ),
  );
  const areOthersFine =
    columns >= 5 &&
    2 *
      samples.filter(
        (values) => new Set(values).size > MAX_GRADES || values.some((value) => value % 1),
      ).length >
      columns;
  const axes = names.filter((name) => /^[xyz]$/i.test(name));
  const areAxes = columns - axes.length >= 3 && (axes.length > 1 || axes[0] === 'z');
  const suspects = names.filter(
    (name, j) =>
      (areAxes && axes.includes(name)) || describesSamples(name, samples[j], areOthersFine),
  );
  if (suspects.length === 0) return [];
  const verbs =
    suspects.length > 1
      ? 'seem to describe the samples, but are'
      : 'seems to describe the samples, but is';
  return [`${quoteAll(suspects)} ${verbs} read as measured.`];
}
