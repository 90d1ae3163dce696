// How laboratories qualify a result, in its own cell or in the one beside it.
import { NOT_DETECTED, type CellKind } from '../../../table/cells/kinds';
import { parseEitherWay } from '../../../table/cells/numbers';

export type Qualifier = 'below' | 'above' | 'estimated' | 'rejected' | 'plain';

const BELOW =
  /^(?:<=?|≤|＜|UJ?|JU|LT|[<≤] ?(?:[MI]?DL|M?RL|PQL|L?LO[DQR]|[NB]G)|n[./]? ?d\.?|n\.? ?n\.?|b\.?d\.?l?\.?|BQL|BRL|non?[- ]?detect(?:ed)?|not detected|below (?:the )?(?:LO[DQ]|M?DL|(?:detection|reporting|quanti\w+)(?: limit)?))$/i;
const QUALIFIERS: Array<[RegExp, Qualifier]> = [
  [/^(?:U[BDHJ]{0,2}\*?|[BDHJ]{1,2}U)$/, 'below'],
  [/^(?:>=?|≥|GT)$/, 'above'],
  [/^(?:R|[Rr]ejected|[Ii]nvalid)$/, 'rejected'],
  [/^(?:[BDEHJ]{1,3}[-+*]?|NJ|JN|\*{1,2}|[Ee]stimated|[Ee]st\.?)$/, 'estimated'],
  [/^(?:=|[Dd]etect(?:ed)?|OK|[Vv]alid)$/, 'plain'],
];
const NOT_MEASURED =
  /^(?:N\.?[AMRS]\.?|n\.[amrs]\.?|[Nn]ot (?:analy[sz]ed|sampled|measured|reported|available)|[Nn]o (?:sample|data)|[Mm]issing|MISSING|Null|-nan|\\N)$/;

const NUMBER = '[-+−]?[\\d.,]*\\d(?:[eE][-+]?\\d+)?';
/** A qualifier, a number and a qualifier. Either of the last two may stand in brackets. */
const QUALIFIED = new RegExp(
  `^([^\\d(]*?) ?(?:\\( ?<? ?(${NUMBER}) ?\\)|(${NUMBER}))( ?)\\(?([^\\d()]*)\\)?$`,
);

export function qualifierOf(text: string): Qualifier | undefined {
  // Nd is neodymium, and u or Bd could be anything.
  if (/^(?:Nd|u|uj|Bd|lt)$/.test(text)) return undefined;
  if (BELOW.test(text) || NOT_DETECTED.test(text) || /^N\.?D\.? ?<$/i.test(text)) return 'below';
  return QUALIFIERS.find(([pattern]) => pattern.test(text))?.[1];
}

const BY_WEIGHT = ['rejected', 'below', 'above', 'estimated', 'plain'] as const;

/** What each flag says, in a text such as `J, B`. One that is not known gives undefined. */
export function qualifiersIn(text: string): Array<Qualifier | undefined> {
  const whole = qualifierOf(text);
  return whole ? [whole] : text.split(/[,; ]+/).map(qualifierOf);
}

export function weightiestOf(qualifiers: Array<Qualifier | undefined>): Qualifier | undefined {
  return BY_WEIGHT.find((one) => qualifiers.includes(one));
}

export const isNotMeasured = (text: string): boolean => NOT_MEASURED.test(text);

/** Whether a text speaks of the limit of quantification, which lies above that of detection. */
export const meansQuantification = (text: string): boolean =>
  /L\.?O\.?[QR]|[BPEM]QL|RL|RDL|BG|^LQ|quant|report|bestimmung/i.test(text);

export interface LabCell {
  qualifier: Qualifier;
  /** The text of the number, if there is one. */
  number?: string;
}

/** Reads `ND`, `<0.05`, `ND (0.2)`, `0.05 U`, `0.07 J` and their like. */
export function readLabCell(cell: string): LabCell | undefined {
  if (cell.length > 60) return undefined;
  const text = cell.replace(/\s+/g, ' ').replace(/\[(.*)\]/, '($1)');
  if (/\w[\w./]/.test(text) && qualifierOf(text) === 'below') return { qualifier: 'below' };
  const [, before, bracketed, bare, space, after] = QUALIFIED.exec(text) ?? [];
  const number = bracketed ?? bare;
  if (number === undefined || Number.isNaN(parseEitherWay(number))) return undefined;
  // Letters that touch a whole number are more likely a name, such as 2B or E1.
  const isWhole = /^\d+$/.test(bare ?? '');
  if (isWhole && (/^[A-Z]{1,2}\d|^[A-Z] \d/.test(text) || (!space && /^[^UJ]/.test(after))))
    return undefined;
  const qualifiers = [before, after].filter(Boolean).flatMap((word) => qualifiersIn(word.trim()));
  if (qualifiers.length === 0 || qualifiers.includes(undefined)) return undefined;
  const weightiest = weightiestOf(qualifiers);
  return weightiest && (!bracketed || weightiest === 'below')
    ? { qualifier: weightiest, number }
    : undefined;
}

export function kindOfLabWord(text: string): CellKind {
  if (isNotMeasured(text)) return 'missing';
  return readLabCell(text) ? 'value' : 'word';
}
