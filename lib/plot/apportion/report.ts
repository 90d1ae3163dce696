import type { ApportionResult } from '../../apportion';
import { markersIn, openingOf } from '../../apportion/result/answer';
import { formatCount, formatSeconds } from '../../base/format';
import { indices } from '../../base/order';
import { threeDigits } from '../../patterns/result/answer';
import { percent } from '../../patterns/wording';
import type { Content } from '../page/content';
import { bullets, facts, figure, paragraph, section, sideBySide, table } from '../page/html';
import { eventTable, firstDoubt } from '../patterns/report';
import { hasDates } from '../patterns/strengths';
import { cyclesIn } from './calendar';
import { plotContributions, plotCounts, plotCycle, plotFit, plotSourceProfiles } from './charts';

const sourceNames = ({ rank }: ApportionResult): string[] =>
  indices(rank).map((k) => `Source ${k + 1}`);
const orBlank = (value: number): string => (Number.isFinite(value) ? threeDigits(value) : '');

function aboutEach(result: ApportionResult): string {
  const { mass, shares, total } = result;
  const size = (k: number): string =>
    mass
      ? `${threeDigits(mass[k])} of ${total}, or ${percent(shares[k])}`
      : `${percent(shares[k])} of the average species`;
  return bullets(
    sourceNames(result).map(
      (name, k) => `${name} is marked by ${markersIn(result, k)}, and contributes ${size(k)}.`,
    ),
  );
}

function profileTable(result: ApportionResult): string {
  const { profiles, intervals, displacement, species, rank } = result;
  const bounds = [intervals, displacement].flatMap((one) => one ?? []);
  const cell = (k: number, j: number): string => {
    const range = [
      Math.min(...bounds.map(({ lower }) => lower.get(k, j))),
      Math.max(...bounds.map(({ upper }) => upper.get(k, j))),
    ];
    return (
      threeDigits(profiles.get(k, j)) +
      (bounds.length > 0 ? ` (${range.map(threeDigits).join(' to ')})` : '')
    );
  };
  const rows = species.flatMap(({ name, category }, j) =>
    category === 'bad' ? [] : [[name, ...indices(rank).map((k) => cell(k, j))]],
  );
  const spans = [
    ...(intervals ? ['5% to 95% over the refits on resampled rows'] : []),
    ...(displacement ? ['the displacement'] : []),
  ];
  const meaning = `What each source adds to the average sample, in the data's units.${spans.length > 0 ? ` The range covers ${spans.join(', and ')}.` : ''}`;
  return (
    paragraph(meaning) +
    sideBySide('species', sourceNames(result), rows, bounds.length > 0 ? 'value (range)' : 'value')
  );
}

function speciesTable({ species }: ApportionResult): string {
  const rows = species.map(({ name, category, signalToNoise, r2, slope, qRatio }) => [
    name,
    category,
    orBlank(signalToNoise),
    ...[r2, slope, qRatio].map((value) => (category === 'bad' ? '' : orBlank(value))),
  ]);
  return table(['species', 'category', 'signal to noise', 'r²', 'slope', 'Q over expected'], rows);
}

async function countSection(result: ApportionResult): Promise<string> {
  const { ranks, rank: chosen, species, total } = result;
  if (ranks.length < 2) return '';
  const rows = ranks.map(({ rank, qRobust, qTrue, qExpected, stability }) => [
    rank,
    ...[qRobust, qTrue, qExpected].map((q) => formatCount(Math.round(q))),
    stability === null ? '' : percent(stability),
  ]);
  const neighbours = ranks
    .filter(({ rank }) => Math.abs(rank - chosen) === 1)
    .map(
      ({ rank, profiles }) =>
        `With ${rank}, they are marked by: ${indices(rank)
          .map((k) => markersIn({ profiles, species, total }, k))
          .join('; ')}.`,
    );
  return section(
    'How many sources',
    paragraph(
      'The number is a judgement. Look at the neighbouring solutions too, and ask which has sources that you can name.',
    ),
    await figure(plotCounts(result), 'counts'),
    table(['sources', 'Q(robust)', 'Q(true)', 'Q(expected)', 'least stable source'], rows),
    bullets(neighbours),
  );
}

function mappingSection({ mapping, displacement, rank, options }: ApportionResult): string {
  const header = ['refit of source', ...indices(rank).map((k) => k + 1), 'none'];
  const swaps = displacement?.swaps.reduce((a, b) => a + b);
  return section(
    'How sure the sources are',
    mapping
      ? paragraph(
          `The sources were fitted again to ${options.resamples} resamples of the rows. Each line counts which of the first sources a refitted one matched. A sure source matches itself.`,
        )
      : '',
    mapping
      ? table(
          header,
          mapping.map((counts, k) => [k + 1, ...counts]),
        )
      : '',
    swaps === undefined
      ? ''
      : paragraph(
          `Each value of each profile was displaced until Q rose by 4. ${swaps === 0 ? 'No source swapped places with another.' : `The swaps, by source: ${displacement?.swaps.join(', ')}.`}`,
        ),
  );
}

async function sourceSections(result: ApportionResult): Promise<string[]> {
  const cycles: string[] = [];
  for (const cycle of cyclesIn(result))
    cycles.push(await figure(plotCycle(result, cycle), `by-${cycle.name}`));
  return [
    aboutEach(result),
    section(
      'What each source is made of',
      await figure(plotSourceProfiles(result), 'profiles'),
      profileTable(result),
    ),
    section(
      `Contributions ${hasDates(result) ? 'over time' : 'to each sample'}`,
      await figure(plotContributions(result), 'contributions'),
      ...cycles,
    ),
    section('How well the sources fit', await figure(plotFit(result), 'fit'), speciesTable(result)),
    await countSection(result),
    mappingSection(result),
    section('The largest events', eventTable(result, 'uncertainties')),
  ];
}

export async function apportionContent(result: ApportionResult): Promise<Content> {
  const { options, totalTime, warnings, notes, rank } = result;
  const settings = {
    'random starts': options.starts,
    'extra uncertainty': percent(options.extraUncertainty),
    seed: options.seed,
    time: formatSeconds(totalTime),
  };
  return {
    title: 'Sources and their contributions',
    summary: [openingOf(result).join(' '), firstDoubt(result)].filter(Boolean),
    warnings: [],
    sections: [
      ...(rank > 0 ? await sourceSections(result) : []),
      section('Doubts', bullets(warnings, 'warnings') || paragraph('None came up.')),
      section('How it was done', bullets(notes), facts(settings)),
    ],
  };
}
