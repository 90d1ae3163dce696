import { indices, labelledBy, shorten, toChart, type Chart } from './chart';
import { dot, simplexVertices } from './geometry';
import type { PlottedModel } from './inputs';

const MAX_FEATURES = 30;

/** How each feature of a linear model moves each class's decision value. */
export function plotWeights(model: PlottedModel): Chart {
  const vertices = simplexVertices(model.classes.length);
  const weightsOf = (feature: number): number[] =>
    vertices.map((vertex) => dot(model.V.getRow(feature + 1), vertex));
  const sizes = indices(model.nFeatures).map((feature) =>
    Math.hypot(...model.V.getRow(feature + 1)),
  );
  const largest = indices(model.nFeatures)
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, MAX_FEATURES);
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
        `${model.nFeatures > MAX_FEATURES ? `The ${MAX_FEATURES} largest of ${model.nFeatures}` : 'Largest first'}. A positive weight speaks for the class.`,
        'Sizes compare only between features on one scale.',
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
