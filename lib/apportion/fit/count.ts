// How many sources there are: where Q is down to what the uncertainties allow, or has levelled off.

const GOOD_ENOUGH = 1.1;
/** A source must lower Q by this share, and by so many times what fitting noise alone would. */
const LEAST_GAIN = { share: 0.075, overNoise: 1.3 };
/** A gain of so many times that is a source even where Q is low, as overstated uncertainties make it. */
const PLAIN_GAIN = 3;

export interface Size {
  samples: number;
  /** Those that are fitted, and the strong ones among them. */
  species: number;
  strong: number;
}

export const expectedQ = ({ samples, species, strong }: Size, rank: number): number =>
  samples * strong - rank * (samples + species);

/** The most sources that leave the fit any degrees of freedom. */
export const mostSources = ({ samples, species, strong }: Size): number =>
  Math.ceil((samples * strong) / (samples + species)) - 1;

/** The share of a matrix of noise that its largest singular value holds. */
function noiseGain({ samples, strong }: Size, rank: number): number {
  const [rows, columns] = [samples - rank, strong - rank];
  return (Math.sqrt(rows) + Math.sqrt(columns)) ** 2 / (rows * columns);
}

export type Reason = 'fits' | 'levels' | 'most';

/** `qOf` gives Q(robust), and is asked for no more counts than it takes to decide. */
export async function chooseCount(
  size: Size,
  most: number,
  qOf: (rank: number) => Promise<number>,
): Promise<{ rank: number; reason: Reason }> {
  const gainAfter = async (rank: number): Promise<number> =>
    1 - (await qOf(rank + 1)) / (await qOf(rank));
  const levelsOffAfter = async (rank: number): Promise<boolean> =>
    rank >= most ||
    (await gainAfter(rank)) <
      Math.max(LEAST_GAIN.share, LEAST_GAIN.overNoise * noiseGain(size, rank));
  for (let rank = 1; rank < most; rank++) {
    const ratio = (await qOf(rank)) / expectedQ(size, rank);
    const isPlain =
      ratio > 1e-6 &&
      (await gainAfter(rank)) > Math.max(2 * LEAST_GAIN.share, PLAIN_GAIN * noiseGain(size, rank));
    if (ratio <= GOOD_ENOUGH && !isPlain) return { rank, reason: 'fits' };
    if ((await levelsOffAfter(rank)) && (await levelsOffAfter(rank + 1)) && rank + 1 < most)
      return { rank, reason: 'levels' };
  }
  return {
    rank: most,
    reason: (await qOf(most)) <= GOOD_ENOUGH * expectedQ(size, most) ? 'fits' : 'most',
  };
}
