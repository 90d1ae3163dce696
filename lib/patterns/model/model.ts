import { GensvmPcpError } from '../../base/errors';
import { indices } from '../../base/order';
import { inSlices } from '../../base/pacing';
import { claimMemory, type JobGroup } from '../../native/jobs';
import type { Measurements } from '../data/measurements';
import type { Prepared } from '../data/prepare';
import { emptyMatrix, toSamples, type Recipe } from '../data/samples';
import { patternsAddon, type Breakdown, type Noise, type Sources } from './native';
import { columnOf, learnSources, unitOf, type Method } from './sources';

const EFFORT = { starts: 6, maxIter: 3000, tolerance: 1e-6 };
/** What the addon holds for each entry while it studies the noise. */
const BYTES_PER_ENTRY = 80;

/** All that it takes to explain a new sample. */
export interface Model extends Recipe {
  sources: Sources;
  noise: Noise;
  /** For each column of the table, what L has beside the sources: 0, unless it takes no part. */
  background: number[];
  /** The caller's limits by column, which also hold for new rows that bring none. */
  lod: number[] | null;
}

export interface Fitted {
  model: Model;
  /** Of every row of the table. */
  breakdown: Breakdown;
  /** For each source, the factor that gave its strengths a mean of 1 in the whole table. */
  units: number[];
  misfit: number;
}

/** Null unless every row has the same limits. */
function limitsByColumn({ lod, data }: Measurements): number[] | null {
  if (!lod?.data.every((limit, at) => limit === lod.data[at % lod.columns])) return null;
  return indices(data.columns).map((j) => lod.data[j % lod.columns]);
}

function assemble(table: Measurements, prepared: Prepared, sources: Sources, noise: Noise): Model {
  const { recipe, facts } = prepared;
  const fitted = new Set(sources.profiles.rows > 0 ? recipe.columns : []);
  const background = facts.map(({ mean }, j) => {
    if (fitted.has(j)) return 0;
    return recipe.zeroesNegatives ? Math.max(0, mean) : mean;
  });
  return { ...recipe, sources, noise, background, lod: limitsByColumn(table) };
}

/** Expects each column's mean in every sample, and finds no events. */
export function modelWithoutSources(table: Measurements, prepared: Prepared): Model {
  const { length } = prepared.recipe.columns;
  const none = new Float64Array();
  const sources = { profiles: emptyMatrix(0, length), centres: none, spreads: none };
  const ones = new Float64Array(length).fill(1);
  const noise = { constant: ones, proportional: ones, above: Infinity, below: Infinity };
  return assemble(table, prepared, { ...sources, nonNegative: !prepared.signed }, noise);
}

/** Each source's part of the scaled total; for signed data, of the total sum of squares. */
export function sharesOf({ profiles, nonNegative }: Sources, units?: number[]): number[] {
  const sizes = indices(profiles.rows).map((k) =>
    profiles.data
      .subarray(k * profiles.columns, (k + 1) * profiles.columns)
      .reduce((sum, value) => sum + ((units?.[k] ?? 1) * value) ** (nonNegative ? 1 : 2), 0),
  );
  const total = sizes.reduce((sum, size) => sum + size, 0) || 1;
  return sizes.map((size) => size / total);
}

/** Puts the largest source first, and gives each a mean strength of 1. */
function standardize(sources: Sources, found: Breakdown) {
  const { profiles, centres, spreads, nonNegative } = sources;
  const { rows: rank, columns } = profiles;
  const sizes = indices(rank).map((k) => unitOf(columnOf(found.strengths, k), !nonNegative));
  const shares = sharesOf(sources, sizes);
  const order = indices(rank).sort((a, b) => shares[b] - shares[a]);
  const units = order.map((k) => sizes[k]);
  const inUnits = (values: Float64Array): Float64Array =>
    values.map((_, at) => values[at - (at % rank) + order[at % rank]] / units[at % rank]);
  const data = profiles.data.map((_, at) => {
    const place = Math.floor(at / columns);
    return profiles.data[order[place] * columns + (at % columns)] * units[place];
  });
  return {
    units,
    sources: {
      profiles: { ...profiles, data },
      centres: inUnits(centres),
      spreads: inUnits(spreads),
      nonNegative,
    },
    strengths: { ...found.strengths, data: inUnits(found.strengths.data) },
  };
}

/** Learns the sources and the noise from the prepared rows, and then explains every row. */
export async function fitModel(
  table: Measurements,
  prepared: Prepared,
  method: Method,
  { seed, threshold }: { seed: number; threshold: number | undefined },
  group: JobGroup,
): Promise<Fitted> {
  const learnt = await learnSources(prepared.screened, method, { ...EFFORT, seed }, group);
  if (typeof learnt === 'string') {
    throw new GensvmPcpError('ERR_NUMERIC', `${method.solver} failed: ${learnt}`);
  }
  const { samples, levels, recipe } = prepared;
  claimMemory(group, BYTES_PER_ENTRY * samples.values.data.length);
  const given = { samples, sources: learnt.sources, levels, threshold };
  const noise = await patternsAddon().patternsNoise(group, given);

  const all = await inSlices(toSamples(table, recipe));
  claimMemory(group, 2 * all.values.data.byteLength, 3 * all.values.data.byteLength);
  const problem = { samples: all, sources: learnt.sources, noise };
  const found = await patternsAddon().patternsExplain(group, problem);
  const { sources, strengths, units } = standardize(learnt.sources, found);
  return {
    model: assemble(table, prepared, sources, noise),
    breakdown: { ...found, strengths },
    units,
    misfit: learnt.misfit,
  };
}
