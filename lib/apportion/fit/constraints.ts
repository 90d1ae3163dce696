// What the user knows of the sources.
import { brokenRule, invalidOption } from '../../base/errors';
import { winnersOf, type Dense } from '../../base/matrices';
import { quote } from '../../base/wording';
import { nonNegative, oneOf, positive, type Check } from '../../input/checks';
import { readOptions, required } from '../../input/options';
import { columnOf } from '../../patterns/model/sources';
import { column } from '../../read/request/options';
import { findColumn } from '../../table/match/columns';
import type { Input } from '../data/input';
import { findSamples, sampleKey } from '../data/samples';
import { Fitter } from './fitter';
import type { Element, Restraints, Solution } from './native';

/** One of `value`, `pull` and `ratio`, about one of `species` and `sample`. */
export interface Constraint {
  /** Its position from 0 in the result without constraints, or the species of which it supplies the largest share. */
  source: number | string;
  species?: string | number | undefined;
  /** By name, date or position from 0. */
  sample?: string | number | Date | undefined;
  /** In the data's units for a species. For a sample, 1 is the source's average. */
  value?: number | undefined;
  /** As far as it goes until Q has risen by `dQ`. */
  pull?: 'up' | 'down' | undefined;
  /** Default: 0.5% of Q(robust). */
  dQ?: number | undefined;
  /** `species` is so many times the species `to`. */
  ratio?: number | undefined;
  to?: string | number | undefined;
}

const USUAL_PULL = 0.005;

export const constraintCheck: Check<Constraint> = (value, path) => {
  const schema = {
    source: column,
    species: column,
    sample: sampleKey,
    value: nonNegative,
    pull: oneOf(['up', 'down']),
    dQ: positive,
    ratio: positive,
    to: column,
  };
  const given = readOptions(value, schema, path);
  const count = (...fields: unknown[]): number =>
    fields.filter((field) => field !== undefined).length;
  if (count(given.species, given.sample) !== 1)
    throw invalidOption(`${path} must name either a species or a sample`);
  if (count(given.value, given.pull, given.ratio) !== 1)
    throw invalidOption(`${path} must have one of value, pull and ratio`);
  if (count(given.ratio, given.to, given.ratio && given.species) % 3 !== 0)
    throw invalidOption(`a ratio needs species and to, but ${path} lacks one of the three`);
  return { ...given, source: required(given.source, `${path}.source`) };
};

export interface Resolved extends Restraints {
  pulls: { element: Element; isUp: boolean; dQ: number | undefined }[];
}

const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.max(a, b);
const keyOf = ({ isProfile, source, index }: Element): string => `${isProfile} ${source} ${index}`;

/** `profiles` are those without constraints. With none yet, it checks all that does not depend on them. */
export function resolveConstraints(
  constraints: readonly Constraint[],
  input: Input,
  profiles: Dense | null,
): Resolved {
  const speciesAt = (key: string | number, path: string): number => {
    const name = findColumn(input.names, key, path);
    const at = input.fitted.indexOf(input.names.indexOf(name));
    if (at >= 0) return at;
    throw invalidOption(`${path} names ${quote(name)}, which is left out of the fit as bad`);
  };
  const sourceAt = (key: string | number, path: string): number => {
    if (typeof key === 'number' && key >= 0 && key < (profiles?.rows ?? Infinity)) return key;
    if (typeof key === 'number')
      throw invalidOption(
        brokenRule(path, `a position from 0 among the ${profiles?.rows ?? ''} sources`, key),
      );
    const j = speciesAt(key, path);
    return profiles
      ? winnersOf({ rows: 1, columns: profiles.rows, data: columnOf(profiles, j) })[0]
      : -1 - j;
  };
  const clash = (a: number, b: number): Error =>
    invalidOption(`constraints[${a}] and constraints[${b}] contradict each other`);

  // Elements that ratios join are each a multiple of one of them, their leader.
  type Member = { element: Element; leader: string; ratio: number; since: number };
  const members = new Map<string, Member>();
  const memberOf = (element: Element, since: number): Member => {
    const key = keyOf(element);
    if (!members.has(key)) members.set(key, { element, leader: key, ratio: 1, since });
    return members.get(key) as Member;
  };
  const placed = constraints.map((one, i) => {
    const path = `constraints[${i}]`;
    const source = sourceAt(one.source, `${path}.source`);
    const indexes =
      one.species === undefined
        ? findSamples(input, one.sample as string, `${path}.sample`)
        : [speciesAt(one.species, `${path}.species`)];
    const own = indexes.map((index) =>
      memberOf({ isProfile: one.species !== undefined, source, index }, i),
    );
    if (one.ratio === undefined) return own;
    const other = memberOf(
      { isProfile: true, source, index: speciesAt(one.to as string, `${path}.to`) },
      i,
    );
    const [from, factor] = [own[0].leader, (one.ratio * other.ratio) / own[0].ratio];
    if (from === other.leader && !agree(factor, 1)) throw clash(own[0].since, i);
    for (const member of members.values())
      if (member.leader === from)
        Object.assign(member, { leader: other.leader, ratio: member.ratio * factor });
    return own;
  });
  const [sizes, pulls] = [
    new Map<string, { size: number | 'up' | 'down'; since: number }>(),
    [] as Resolved['pulls'],
  ];
  constraints.forEach(({ value, pull, dQ }, i) => {
    for (const { leader, ratio, element, since } of value !== undefined || pull ? placed[i] : []) {
      const [size, earlier] = [pull ?? (value as number) / ratio, sizes.get(leader)];
      if (earlier && earlier.size !== size && !agree(earlier.size as number, size as number))
        throw clash(earlier.since, i);
      if (pull && [...members.values()].filter((member) => member.leader === leader).length > 1)
        throw invalidOption(
          `constraints[${i}] pulls an element that a ratio holds, as in constraints[${since}]; give it a value instead`,
        );
      if (pull && !earlier) pulls.push({ element, isUp: pull === 'up', dQ });
      sizes.set(leader, { size, since: i });
    }
  });
  const resolved: Resolved = { pins: [], ties: [], pulls };
  for (const [key, { element, leader, ratio }] of members) {
    const size = sizes.get(leader)?.size;
    if (typeof size === 'number') resolved.pins.push({ ...element, value: size * ratio });
    else if (key !== leader)
      resolved.ties.push({
        source: element.source,
        species: element.index,
        leader: (members.get(leader) as Member).element.index,
        ratio,
      });
  }
  requireRoomForSources(resolved, input);
  return resolved;
}

/** A source must keep a species, and contributions that can have a mean of 1. */
function requireRoomForSources({ pins }: Restraints, { fitted, observed }: Input): void {
  for (const source of new Set(pins.map((pin) => pin.source))) {
    const [ofProfile, ofSamples] = [true, false].map((kind) =>
      pins.filter((pin) => pin.source === source && pin.isProfile === kind),
    );
    const sum = ofSamples.reduce((total, { value }) => total + value, 0);
    const isEmpty =
      ofProfile.length === fitted.length && ofProfile.every(({ value }) => value === 0);
    if (
      isEmpty ||
      sum > observed.rows ||
      (ofSamples.length === observed.rows && !agree(sum, observed.rows))
    ) {
      throw invalidOption(
        'the constraints on one source contradict each other: it must keep a species, and contributions whose mean is 1',
      );
    }
  }
}

/** Refits under the values and ratios. Then each pull goes as far as it may, and stays there. */
export async function constrain(
  fitter: Fitter,
  base: Solution,
  { pulls, pins, ties }: Resolved,
): Promise<{ solution: Solution; restraints: Restraints }> {
  const restraints = { pins: [...pins], ties };
  let solution = await fitter.refit(base, restraints);
  for (const { element, isUp, dQ = USUAL_PULL * base.qRobust } of pulls) {
    const [{ value }] = await fitter.displace(solution, restraints, [{ element, isUp, rise: dQ }]);
    restraints.pins = [...restraints.pins, { ...element, value }];
    solution = await fitter.refit(solution, restraints);
  }
  return { solution, restraints };
}
