import { indices } from '../../base/order';
import type { PatternsResult } from '../../patterns';
import { BEST_RING, COLOURS, emptyPanel, INK, toChart, type Chart } from '../drawing/chart';
import { wrongKind } from '../inputs';
import { eventPanel } from './events';
import { headingOf, isPatterns, MAX_SOURCES, panelTitle } from './panels';
import { aboutProfiles, profilePanel } from './profiles';
import { aboutStrengths, hasDates, strengthPanel } from './strengths';

const WIDTH = { alone: 720, profile: 440, strength: 340 };
/** A fit that blew up is drawn at this multiple of the baseline. */
const HIGHEST_ERROR = 1.3;

const drawnSources = ({ rank }: PatternsResult): number[] => indices(Math.min(rank, MAX_SOURCES));

export function plotProfiles(result: PatternsResult): Chart {
  const vconcat = drawnSources(result).map((k) => profilePanel(result, k, WIDTH.alone));
  return toChart({ title: { text: 'Profiles', subtitle: aboutProfiles(result) }, vconcat });
}

export function plotStrengths(result: PatternsResult): Chart {
  const vconcat = drawnSources(result).map((k) =>
    strengthPanel(result, k, WIDTH.alone, headingOf(result, k)),
  );
  return toChart({ title: { text: 'Strengths', subtitle: aboutStrengths(result) }, vconcat });
}

/** Each rank's error on hidden entries, beside the baseline. */
export function plotRanks({ ranks, rank: chosen, baseline }: PatternsResult): Chart {
  const ceiling = HIGHEST_ERROR * baseline;
  const values = ranks.map(({ rank, relErr, tied }) => ({
    rank,
    error: Math.min(relErr, ceiling),
    tied,
    isBest: rank === chosen,
  }));
  const x = { field: 'rank', type: 'ordinal', axis: { labelAngle: 0 } };
  const scale = { zero: false, nice: false, padding: 18 };
  const y = { field: 'error', type: 'quantitative', scale, axis: { format: '.1~%', tickCount: 5 } };
  const level = { values: [{ error: baseline }] };
  const fill = { expr: `datum.tied ? '${COLOURS[0]}' : 'white'` };
  const subtitle = [
    'Dashed: the baseline, which guesses each mean.',
    `Filled: tied with the best.${chosen > 0 ? ' Ringed: the rank that was taken.' : ''}`,
    ...(ranks.some(({ relErr }) => relErr > ceiling) ? ['The largest errors are cut off.'] : []),
  ];
  return toChart({
    title: { text: 'Error on hidden measurements', subtitle },
    data: { values },
    width: 440,
    height: 200,
    encoding: { y },
    layer: [
      { data: level, mark: { type: 'rule', color: INK, strokeDash: [5, 4] } },
      { mark: { type: 'line', color: COLOURS[0], strokeWidth: 1.5 }, encoding: { x } },
      { mark: { type: 'point', size: 60, opacity: 1, stroke: COLOURS[0], fill }, encoding: { x } },
      { ...BEST_RING, encoding: { x } },
    ],
  });
}

/** Each source of `findPatterns`, with its profile beside its strength. Then the largest events. */
export function plotPatterns(result: PatternsResult): Chart {
  if (!isPatterns(result)) throw wrongKind('result', 'the result of findPatterns', result);
  if (result.rank === 0) return toChart(emptyPanel('Sources', 'None were found.'));
  const text = hasDates(result) ? 'Strength over time' : 'Strength in each row';
  const vconcat = drawnSources(result).map((k) => {
    const strength = strengthPanel(
      result,
      k,
      WIDTH.strength,
      panelTitle(text, aboutStrengths(result)[0]),
    );
    return { hconcat: [profilePanel(result, k, WIDTH.profile), strength] };
  });
  return toChart({
    title: { text: 'Sources', subtitle: aboutProfiles(result) },
    vconcat: [
      ...vconcat,
      ...(result.events.length > 0 ? [eventPanel(result, WIDTH.strength)] : []),
    ],
  });
}
