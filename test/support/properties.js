const fc = require('fast-check');
const { GensvmPcpError } = require('gensvm-pcp');

let accepted = 0;

/** `PROPERTY_SEED=5 PROPERTY_EFFORT=50 npm test -- properties` looks further. */
async function check(numRuns, ...arbitrariesAndTest) {
  const { PROPERTY_SEED = 1, PROPERTY_EFFORT = 1 } = process.env;
  const settings = { seed: Number(PROPERTY_SEED), numRuns: numRuns * Number(PROPERTY_EFFORT) };
  accepted = 0;
  await fc.assert(fc.asyncProperty(...arbitrariesAndTest), { ...settings, endOnFailure: true });
  // A package that refused everything would have most of these properties.
  expect(accepted).toBeGreaterThan(settings.numRuns / 50);
}

const between = (min, max) => fc.integer({ min, max });
const tenTo = (min, max) => between(min, max).map((exponent) => Number(`1e${exponent}`));
const exactly = (length, item) => fc.array(item, { minLength: length, maxLength: length });

/** Few values, so that rows repeat and columns are constant; or many. */
const tameEntries = fc.constantFrom(
  between(-1, 1),
  between(-5000, 5000).map((value) => value / 1000),
);

/** Also any finite number at all, and ordinary numbers in an absurd unit. */
const wildEntries = fc.oneof(
  tameEntries,
  fc.constant(fc.double({ noNaN: true, noDefaultInfinity: true })),
  tenTo(-320, 307).map((unit) => between(-9, 9).map((value) => value * unit)),
  fc.constant(fc.tuple(between(-9, 9), tenTo(-12, 12)).map(([value, unit]) => value * unit)),
);

function matrices(entries, rows, columns) {
  return fc.tuple(entries, rows, columns).chain(([entry, n, p]) => exactly(n, exactly(p, entry)));
}

const junk = fc.oneof(
  fc.anything({
    maxDepth: 2,
    maxKeys: 3,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withNullPrototype: true,
    withBoxedValues: true,
    withSparseArray: true,
  }),
  fc.constantFrom(undefined, null, NaN, -0, -1, 0.5, 2 ** 53, Symbol('junk'), [[]], [[], [1]]),
  fc.constantFrom({ length: 2 }, { length: 2 ** 40 }, { rows: 2, columns: 2 }, Object.create(null)),
);

/** `value` with one of its parts, at any depth, replaced by junk. */
function spoilt(value) {
  if (typeof value !== 'object' || value === null || Object.keys(value).length === 0) return junk;
  const withPart = (key) =>
    spoilt(value[key]).map((part) =>
      Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: part }),
    );
  const inside = fc.constantFrom(...Object.keys(value)).chain(withPart);
  return fc.oneof({ arbitrary: junk, weight: 1 }, { arbitrary: inside, weight: 4 });
}

/** From a list of `[function, ...arguments]`, one function and its arguments with one spoilt. */
function spoiltCalls(calls) {
  const spoil = (call, args) => (at) => spoilt(args[at]).map((arg) => [call, args.with(at, arg)]);
  return fc
    .constantFrom(...calls)
    .chain(([call, ...args]) => between(0, args.length - 1).chain(spoil(call, args)));
}

/** The call's value, or undefined if it failed in the one way that it may. */
async function unlessRefused(call) {
  try {
    const value = await call();
    accepted++;
    return value;
  } catch (error) {
    if (error instanceof GensvmPcpError) return undefined;
    throw error;
  }
}

/** The paths of the numbers in a value that are not finite. */
function notFinite(value, path = '') {
  if (typeof value === 'number') return Number.isFinite(value) ? [] : [`${path} is ${value}`];
  if (typeof value !== 'object' || value === null) return [];
  const parts = Object.entries(value.to2DArray?.() ?? value);
  return parts.flatMap(([key, part]) => notFinite(part, `${path}.${key}`));
}

module.exports = {
  between,
  check,
  exactly,
  matrices,
  notFinite,
  spoiltCalls,
  tameEntries,
  tenTo,
  unlessRefused,
  wildEntries,
};
