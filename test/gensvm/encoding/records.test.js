const { gensvm, gensvmGrid, GensvmModel, trainTestSplit } = require('gensvm-pcp');
const { scratchFolder } = require('../../support/files');
const { bitsOf, uniform } = require('../../support/searches');
const { expectError, largestDifference, pick, relativeError } = require('../support');

const scratch = scratchFolder();
const next = uniform(1);
const y = Array.from({ length: 60 }, (_, i) => ['ash', 'elm', 'oak'][i % 3]);
const records = y.map((_, i) => ({
  ...(i % 7 !== 3 && { height: (i % 3) + 2 * next() }),
  soil: i % 11 === 5 ? null : ['clay', 'loam', 'sand'][Math.floor((i % 3) + 1.6 * next()) % 3],
  shady: next() < 0.3 + 0.2 * (i % 3),
  zone: 10 * (1 + (i % 4)),
}));
const precisely = { lambda: 0.01, epsilon: 1e-12 };
const options = { ...precisely, categorical: ['zone'] };

function median(values) {
  const sorted = values.filter((value) => value != null).sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The encoding by hand, as `training` teaches it. */
function byHand(rows, training = records) {
  const usual = median(training.map(({ height }) => height));
  return rows.map(({ height, soil, shady, zone }) =>
    [
      height ?? usual,
      ...['clay', 'loam', 'sand'].map((level) => soil === level),
      ...[false, true].map((level) => shady === level),
      ...[10, 20, 30, 40].map((level) => zone === level),
      height == null,
      soil == null,
    ].map(Number),
  );
}

describe('records', () => {
  test.each(['linear', 'rbf'])('give the %s model of their encoding by hand', async (kernel) => {
    const model = await gensvm(records, y, { ...options, kernel });
    const plain = await gensvm(byHand(records), y, { ...precisely, kernel });
    const unusual = [{ soil: 'peat', shady: true, zone: 50, height: 2 }, { zone: 10 }, {}];
    const rows = [...records, ...unusual];
    const values = [model.decisionFunction(rows), plain.decisionFunction(byHand(rows))];
    expect(largestDifference(...values)).toBeLessThan(1e-9);
  });

  test('tell what became of each column', async () => {
    const model = await gensvm(records, y, options);
    expect(model.featureNames.join()).toBe(
      'height,soil=clay,soil=loam,soil=sand,shady=false,shady=true,' +
        'zone=10,zone=20,zone=30,zone=40,height (missing),soil (missing)',
    );
    expect(model.columns.slice(0, 2)).toEqual([
      { name: 'height', levels: null, features: [0, 10] },
      { name: 'soil', levels: ['clay', 'loam', 'sand'], features: [1, 2, 3, 11] },
    ]);
    expect(String(model)).toMatch(/columns 'soil', 'shady', 'zone': encoded/);
    expect(String(model)).toMatch(/column 'height': missing values filled in/);
  });

  test('have their numbers scaled, and their indicators left alone', async () => {
    const model = await gensvm(records, y, { ...options, scale: 'standard' });
    const share = records.filter(({ soil }) => soil === 'clay').length / y.length;
    expect(model.featureSpreads[0]).toBeCloseTo(1, 12);
    expect(model.featureSpreads[1]).toBeCloseTo(Math.sqrt(share * (1 - share)), 12);
  });

  test('are matched by name, alone or together, also by a restored model', async () => {
    const model = await gensvm(records, y, options);
    const restored = GensvmModel.fromJSON(JSON.parse(JSON.stringify(model)));
    const asSent = records.map(({ height, soil, shady, zone }) => ({
      owner: { id: [1] },
      zone: String(zone),
      shady,
      soil,
      height: height === undefined ? null : String(height),
    }));
    const alone = asSent.map((row) => restored.decisionFunction([row]).getRow(0));
    expect(alone).toEqual(model.decisionFunction(records).to2DArray());
    expect(await restored.predictAsync(asSent)).toEqual(model.predict(records));
    expect(restored.predict([])).toEqual([]);
  });

  test('are encoded anew by a refit, which remembers what is categorical', async () => {
    const [some, labels] = [records.slice(9), y.slice(9)];
    const again = await (await gensvm(records, y, options)).refit(some, labels);
    const fresh = await gensvm(some, labels, options);
    expect(again.toJSON().encoding).toEqual(fresh.toJSON().encoding);
    expect(relativeError(again.loss, fresh.loss)).toBeLessThan(1e-10);
  });

  test('of weight 0 teach the encoding nothing', async () => {
    const sampleWeights = [0, ...y.map(() => 1)];
    const rows = [{ height: 1e9, soil: 'peat', shady: null, zone: 7 }, ...records];
    const model = await gensvm(rows, ['ash', ...y], { ...options, sampleWeights });
    expect(model.toJSON().encoding).toEqual((await gensvm(records, y, options)).toJSON().encoding);
  });

  test('are split as they are', () => {
    const { xTrain, xTest, trainIndices, testIndices } = trainTestSplit(records, y);
    expect([xTrain, xTest]).toEqual([pick(records, trainIndices), pick(records, testIndices)]);
    const values = Float64Array.from(y.keys());
    const table = { rows: y.length, columns: [{ name: 'row', type: 'number', values }] };
    expect([...trainTestSplit(table, y).xTest.columns[0].values]).toEqual(testIndices);
  });

  test('serve a model of a matrix that has featureNames', async () => {
    const x = y.map((_, i) => [i % 3, next()]);
    const model = await gensvm(x, y, { featureNames: ['a', 'b'] });
    expect(model.project(x.map(([a, b]) => ({ b, a })))).toEqual(model.project(x));
    await expectError(() => model.predict([{ a: 1 }]), 'ERR_INVALID_DATA', /'b' has none in row 0/);
  });
});

describe('a search on records', () => {
  const paramGrid = { ...precisely, p: [1, 2] };

  test("learns each fold's encoding from its training rows alone", async () => {
    // Fold 0 alone has large heights and peat, so what is learnt from all rows would differ.
    const cv = y.map((_, i) => i % 4);
    const rows = records.map((row, i) =>
      cv[i] > 0 ? row : { ...row, height: row.height && row.height + 9, soil: 'peat' },
    );
    const result = await gensvmGrid(rows, y, { paramGrid, cv, scale: 'standard' });
    for (const { params, splitLosses, splitTestScores } of result.cvResults) {
      for (let fold = 0; fold < 4; fold++) {
        const part = (items, isTest) => items.filter((_, i) => (cv[i] === fold) === isTest);
        const settings = { ...params, scale: 'standard' };
        const model = await gensvm(part(rows, false), part(y, false), settings);
        expect(relativeError(splitLosses[fold], model.loss)).toBeLessThan(1e-9);
        expect(splitTestScores[fold]).toBe(model.score(part(rows, true), part(y, true)));
      }
    }
    expect(result.notes).toEqual(result.bestEstimator.notes);
  });

  test('has the same bits on any cores and from a checkpoint, which knows the gaps', async () => {
    const search = (rows, more) => gensvmGrid(rows, y, { paramGrid, ...more });
    const checkpoint = scratch.at('records');
    const whole = bitsOf(await search(records, { checkpoint, cores: 1 }));
    expect(bitsOf(await search(records, { cores: 4 }))).toBe(whole);
    expect(bitsOf(await search(records, { checkpoint }))).toBe(whole);
    const other = records.with(0, { ...records[0], soil: null });
    await expectError(() => search(other, { checkpoint }), 'ERR_CHECKPOINT', /x differs/);
  });
});

describe('a matrix', () => {
  const x = records.map(({ height, zone }) => [height ?? NaN, zone]);

  test("with missing: 'impute' and categorical is treated as records are", async () => {
    const model = await gensvm(x, y, { ...precisely, missing: 'impute', categorical: [1] });
    const rows = records.map(({ height, zone }) => ({ height: height ?? null, zone }));
    expect(model.project(x)).toEqual((await gensvm(rows, y, options)).project(rows));
    expect(model.featureNames).toBeNull();
    const { xTest, testIndices } = trainTestSplit(x, y, { missing: 'impute' });
    expect(xTest.to2DArray()).toEqual(pick(x, testIndices));
  });

  test('with gaps is otherwise an error that names the option', () =>
    expectError(() => gensvm(x, y), 'ERR_INVALID_DATA', /x\[3\]\[0\].*missing: 'impute'/));

  test.each([1, 2, 3, 8, 101, 400])('has its gaps filled with the median of %i', async (count) => {
    const values = Array.from({ length: count }, () => Math.round(next() * count * 0.7));
    const labels = [true, ...values.map(() => false)];
    const rows = [null, ...values].map((value) => [value]);
    const model = await gensvm(rows, labels, { missing: 'impute', lambda: 1 });
    expect(model.toJSON().encoding.columns[0].median).toBe(median(values));
  });
});

describe('odd records', () => {
  test('with 100,000 distinct texts get no wider', async () => {
    const labels = Array.from({ length: 100_000 }, (_, i) => i % 2);
    const rows = labels.map((label, i) => ({ id: `id${i}`, size: label + next() / 2 }));
    const model = await gensvm(rows, labels, { lambda: 1 });
    expect(model.featureNames).toEqual(['size']);
    expect(model.notes).toEqual([expect.stringMatching(/'id': values left out/)]);
    expect(model.predict([{ size: 0 }, { size: 1.5 }])).toEqual([0, 1]);
  });

  test('keep the 100 commonest levels, and treat the others as unseen', async () => {
    const towns = Array.from({ length: 130 }, (_, k) => Array(k < 100 ? 3 : 2).fill(k)).flat();
    const rows = towns.map((town) => ({ town: `t${town}` }));
    const labels = towns.map((town) => town % 2);
    const model = await gensvm(rows, labels, precisely);
    expect(new Set(model.columns[0].levels)).toEqual(
      new Set(rows.slice(0, 300).map((r) => r.town)),
    );
    expect(model.project([{ town: 't120' }])).toEqual(model.project([{ town: 'new' }]));
    expect(model.score(rows.slice(0, 300), labels.slice(0, 300))).toBe(1);
  });

  test('may have keys and levels that objects have too', async () => {
    const rows = y.map((_, i) =>
      JSON.parse(`{"__proto__":"${['__proto__', 'toString', '$a'][i % 3]}","constructor":${i}}`),
    );
    const model = GensvmModel.fromJSON(JSON.parse(JSON.stringify(await gensvm(rows, y))));
    expect(model.columns.map(({ name }) => name)).toEqual(['__proto__', 'constructor']);
    expect(model.predict(rows)).toEqual(y);
  });

  test('that hold their label get a warning', async () => {
    const rows = records.map((row, i) => ({ ...row, tree: y[i] }));
    const warning = expect.stringMatching(/column 'tree' of x holds the labels/);
    expect((await gensvm(rows, y, options)).warnings).toEqual([warning]);
    expect((await gensvmGrid(rows, y, { paramGrid: precisely })).warnings).toEqual([warning]);
  });

  const changed = (change) => records.with(30, { ...records[30], ...change });
  test.each([
    [changed({ soil: { ph: 6 } }), {}, 'ERR_INVALID_DATA', /row 30, column 'soil'/],
    [changed({ height: 'tall' }), {}, 'ERR_INVALID_DATA', /row 30, column 'height'/],
    [y.map((_, i) => ({ id: `id${i}` })), {}, 'ERR_INVALID_DATA', /a column to learn from.*'id'/],
    [records, { missing: 'error' }, 'ERR_INVALID_DATA', /'soil' has none in row 5|'height'/],
    [records, { categorical: ['Zone'] }, 'ERR_INVALID_OPTION', /did you mean 'zone'/],
    [records, { featureNames: ['a'] }, 'ERR_INVALID_OPTION', /their own names/],
  ])('are refused in a fit: %#', (rows, given, code, message) =>
    expectError(() => gensvm(rows, y, given), code, message),
  );

  test.each([
    [[{ Height: 2, soil: 'clay' }], /column 'height', but it has 'Height'/],
    [[{ body: { height: 2 } }], /lacks 'height', 'soil'/],
    [[{ height: 'tall' }], /column 'height' of x must hold numbers/],
    [{ rows: 0, columns: [] }, /lacks 'height'/],
    [{ height: 2 }, /write one as \[record\]/],
    [[[1, 2, 3, 4]], /must be records or a table/],
  ])('are refused in a prediction: %#', async (rows, message) => {
    const model = await gensvm(records, y, options);
    await expectError(() => model.predict(rows), 'ERR_INVALID_DATA', message);
  });
});
