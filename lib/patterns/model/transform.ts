import { invalidData } from '../../base/errors';
import type { Dense } from '../../base/matrices';
import { indices } from '../../base/order';
import { atOnce } from '../../base/steps';
import { readOptions } from '../../input/options';
import { callNative } from '../../native/jobs';
import { limitAt } from '../../pcp/data/lod';
import { placesOf } from '../../table/match/columns';
import { readMeasurements, type Measurements } from '../data/measurements';
import { emptyMatrix, toSamples } from '../data/samples';
import { TRANSFORM_SCHEMA } from '../options';
import { listed, listedColumns } from '../wording';
import { explain, nothingExplained, type Explanation } from './explain';
import type { Model } from './model';
import { patternsAddon } from './native';

export function rearranged(matrix: Dense, places: readonly number[], absent: number): Dense {
  const { rows, columns, data } = emptyMatrix(matrix.rows, places.length);
  for (let i = 0; i < rows; i++) {
    places.forEach(
      (place, j) => (data[i * columns + j] = place < 0 ? absent : limitAt(matrix, i, place)),
    );
  }
  return { rows, columns, data };
}

/** Lays new rows out as the first ones were: by name if both have names, or else by position. */
function align(table: Measurements, model: Model, columnNames: string[] | null): Measurements {
  const given = table.columnNames;
  if (!given || !columnNames) {
    const [needed, { columns }] = [model.scales.length, table.data];
    if (columns === needed) return { ...table, columnNames: columnNames ?? given, warnings: [] };
    throw invalidData(
      `rows must have the ${needed} columns of the first data, but they have ${columns}`,
    );
  }
  const places = placesOf(columnNames, given);
  const lacking = model.columns.filter((j) => places[j] < 0).map((j) => columnNames[j]);
  if (2 * lacking.length > model.columns.length) {
    throw invalidData(
      `rows must have most columns of the first data, but they lack ${listed(lacking)}`,
    );
  }
  const used = new Set(places);
  const extra = indices(given.length).flatMap((place) => (used.has(place) ? [] : [given[place]]));
  return {
    ...table,
    columnNames,
    data: rearranged(table.data, places, NaN),
    lod: table.lod && rearranged(table.lod, places, -Infinity),
    warnings: [
      ...(lacking.length > 0 ? [`The new rows lack ${listed(lacking)}, taken as missing.`] : []),
      ...(extra.length > 0 ? [`The sources say nothing of ${listed(extra)}, left out.`] : []),
    ],
  };
}

/** What the model cannot judge, where a lack of events would pass for an all-clear. */
function blindSpots(table: Measurements, model: Model): string[] {
  if (model.sources.profiles.rows === 0) {
    return ['The first data showed no structure, so the new rows get no strengths and no events.'];
  }
  const { data, lod } = table;
  const isNews = (i: number, j: number): boolean => {
    const given = data.data[i * data.columns + j];
    const value = model.zeroesNegatives ? Math.max(given, 0) : given;
    return given >= (lod ? limitAt(lod, i, j) : -Infinity) && value !== model.background[j];
  };
  const fitted = new Set(model.columns);
  const unjudged = indices(data.columns).filter(
    (j) => !fitted.has(j) && indices(data.rows).some((i) => isNews(i, j)),
  );
  if (unjudged.length === 0) return [];
  return [
    `The new values of ${listedColumns(table, unjudged)} are not judged: the first data had too few, none that varied or none detected.`,
  ];
}

export function transform(
  model: Model,
  columnNames: string[] | null,
  rows: unknown,
  options: unknown,
): Explanation {
  const given = readMeasurements(rows, 'rows', readOptions(options, TRANSFORM_SCHEMA));
  const table = align(given, model, columnNames);
  table.lod ??= model.lod && {
    rows: 1,
    columns: model.lod.length,
    data: Float64Array.from(model.lod),
  };
  const { sources, noise } = model;
  const samples = atOnce(toSamples(table, model));
  const found =
    sources.profiles.rows > 0
      ? callNative(() => patternsAddon().patternsExplainNow({ samples, sources, noise }))
      : nothingExplained(table.data.rows);
  const explanation = atOnce(explain(table, model, found));
  const warnings = [...table.warnings, ...blindSpots(table, model), ...explanation.warnings];
  return { ...explanation, warnings };
}
