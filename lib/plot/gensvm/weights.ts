import { dot } from '../../base/dot';
import { indices } from '../../base/order';
import { labelledBy, shorten, toChart, type Chart } from '../drawing/chart';
import type { PlottedModel } from '../inputs';
import { simplexVertices } from './geometry';

const MAX_FEATURES = 30;

/**
 * How one standard deviation of each feature of a linear model moves each class's decision value.
 * A model that does not know its features' spreads has nothing to rank by, so it shows only signs.
 */
export function plotWeights(model: PlottedModel): Chart {
  const { featureSpreads: spreads, nFeatures } = model;
  const vertices = simplexVertices(model.classes.length);
  const lengths = indices(nFeatures).map((feature) => Math.hypot(...model.V.getRow(feature + 1)));
  const unitOf = (feature: number): number => spreads?.[feature] ?? 1 / (lengths[feature] || 1);
  const weightsOf = (feature: number): number[] =>
    vertices.map((vertex) => unitOf(feature) * dot(model.V.getRow(feature + 1), vertex));
  const sizes = lengths.map((length, feature) => (spreads ? length * spreads[feature] : 0));
  const largest = indices(nFeatures)
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, MAX_FEATURES);
  const share = nFeatures > MAX_FEATURES ? `${MAX_FEATURES} of ${nFeatures} features` : '';
  const order = spreads ? `${share && `${share}, `}largest first` : share || 'in their order';
  const values = largest.flatMap((feature, place) =>
    weightsOf(feature).map((weight, series) => ({ place, series, weight })),
  );
  const limit = values.reduce((most, { weight }) => Math.max(most, Math.abs(weight)), 0) || 1;
  const features = largest.map((feature) =>
    shorten(model.featureNames?.[feature] ?? `feature ${feature + 1}`),
  );
  const classes = model.classes.map((label) => shorten(label));
  const angle = classes.some((name) => name.length > 4) ? -40 : 0;
  return toChart({
    title: {
      text: 'Feature weights',
      subtitle: [
        `A positive weight speaks for the class; ${order}.`,
        spreads
          ? 'Each is for one standard deviation of its feature, so units play no part.'
          : 'Only directions are shown. Fit the model again to see which features matter.',
      ],
    },
    data: { values },
    width: Math.min(Math.max(44 * classes.length, 200), 720),
    height: Math.max(18 * largest.length, 120),
    mark: 'rect',
    encoding: {
      x: {
        field: 'series',
        type: 'ordinal',
        axis: {
          title: 'class',
          labelAngle: angle,
          labelOverlap: angle === 0,
          ...labelledBy(classes),
        },
      },
      y: { field: 'place', type: 'ordinal', axis: { title: null, ...labelledBy(features) } },
      color: {
        field: 'weight',
        type: 'quantitative',
        scale: { scheme: 'blueorange', domain: [-limit, limit] },
      },
    },
  });
}
