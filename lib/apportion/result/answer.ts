// The answer in sentences, for the terminal and the report alike.
import type { Matrix } from 'ml-matrix';
import { formatCount, formatTable } from '../../base/format';
import { indices } from '../../base/order';
import { option } from '../../base/wording';
import { periodOf, threeDigits } from '../../patterns/result/answer';
import { only } from '../../patterns/result/remarks';
import { counted, listed, percent } from '../../patterns/wording';
import { ApportionResult } from './result';

/** A source is named after at most so many species, of each of which it supplies this much beside its first. */
const MARKERS = { most: 4, leastShare: 0.6 };

/** How much of a species' fitted mean a source supplies. */
export function shareOfSpecies(profiles: Matrix, source: number, column: number): number {
  return (
    profiles.get(source, column) /
    (profiles.getColumn(column).reduce((sum, value) => sum + value) || 1)
  );
}

type Named = Pick<ApportionResult, 'profiles' | 'species' | 'total'>;

/** The species of which a source supplies most. A weak one counts for less, and the total not at all. */
export function markersIn({ profiles, species, total }: Named, source: number): string {
  const sizes = species.map(({ name, category }, j) =>
    name === total ? 0 : (category === 'weak' ? 0.7 : 1) * shareOfSpecies(profiles, source, j),
  );
  const order = indices(sizes.length).sort((a, b) => sizes[b] - sizes[a]);
  const marking = order
    .slice(0, MARKERS.most)
    .filter((j) => sizes[j] > 0 && sizes[j] >= MARKERS.leastShare * sizes[order[0]]);
  return listed(marking.map((j) => species[j].name)) || 'nothing';
}

export function openingOf(result: ApportionResult): string[] {
  const { rank, observed, total, mass, unexplainedMass, qRobust, qExpected } = result;
  const table = `${counted(observed.rows, 'sample')} of ${counted(observed.columns - Number(total !== null), 'species', 'species')}`;
  if (rank === 0) return [`The apportionment of ${table} was stopped before it had an answer.`];
  const sum = mass?.reduce((a, b) => a + b) ?? 0;
  const mean = sum + (unexplainedMass ?? 0);
  const rest =
    mean >= sum
      ? `, and leave ${threeDigits(mean - sum)} (${percent(1 - sum / mean)}) unexplained`
      : `, which is ${threeDigits(sum - mean)} (${percent(sum / mean - 1)}) too much, so nothing is left unexplained`;
  return only(
    `${counted(rank, 'source')} ${rank === 1 ? 'makes' : 'make'} up these ${table}${periodOf(result)}.`,
    total !== null &&
      `Of a mean ${total} of ${threeDigits(mean)}, they account for ${threeDigits(sum)}${rest}.`,
    `Q(robust) is ${formatCount(Math.round(qRobust))} and Q(true) ${formatCount(Math.round(result.qTrue))}` +
      (qExpected > 0 ? `, where the uncertainties would give ${formatCount(qExpected)}.` : '.'),
  );
}

function sourceLines(result: ApportionResult): string {
  const { shares, mass, stability } = result;
  const header = [
    'source',
    ...(mass ? ['mass'] : []),
    'share',
    ...(stability ? ['stability'] : []),
  ];
  const rows = shares.map((share, k) => [
    k + 1,
    ...(mass ? [threeDigits(mass[k])] : []),
    percent(share),
    ...(stability ? [percent(stability[k])] : []),
  ]);
  // The names are of any length, so they come last, and flush left.
  const names = [
    'marked by',
    ...shares.map((_, k) => markersIn(result, k).replace(/\p{Cc}/gu, ' ')),
  ];
  return formatTable(header, rows)
    .split('\n')
    .map((line, i) => `${line}  ${names[i]}`)
    .join('\n');
}

export function printApportionment(result: ApportionResult): string {
  const { rank, ranks, mass, warnings } = result;
  const near = ranks.filter((one) => Math.abs(one.rank - rank) <= 2);
  const curve = near.map((one) => [
    one.rank,
    Math.round(one.qRobust),
    threeDigits(one.qRobust / one.qExpected),
    one.rank === rank ? 'taken' : '',
  ]);
  return only(
    openingOf(result).join('\n'),
    rank > 0 &&
      sourceLines(result) +
        (mass
          ? ''
          : `\nA share is the source's mean share of the species. For shares of mass, name the total with ${option('total')}.`),
    rank > 0 &&
      near.length > 1 &&
      formatTable(['sources', 'Q(robust)', 'over expected', ''], curve).replace(/ +$/gm, ''),
    warnings.length > 0 && warnings.map((warning) => `Warning: ${warning}`).join('\n'),
  ).join('\n\n');
}
