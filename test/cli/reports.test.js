/* global document */
const { pathToFileURL } = require('node:url');
const { runCommand } = require('../support/cli');
const { scratchFolder } = require('../support/files');
const { describeWith, findProgram, program, shared, sharedPath } = require('../support/needs');

const scratch = scratchFolder();

/** Runs in the page: the marks that take up room, and the texts that their plot's edge cuts. */
function survey() {
  const box = (element) => element.getBoundingClientRect();
  const count = (svg, kind) =>
    [...svg.querySelectorAll(`.role-mark.mark-${kind} > *`)].filter(
      (mark) => box(mark).width > 0 && box(mark).height > 0,
    ).length;
  const isCut = (text) => {
    const [inner, outer] = [box(text), box(text.ownerSVGElement)];
    return (
      inner.left < outer.left ||
      inner.right > outer.right ||
      inner.top < outer.top ||
      inner.bottom > outer.bottom
    );
  };
  return {
    plots: [...document.querySelectorAll('figure > svg')].map((svg) =>
      Object.fromEntries(['symbol', 'area', 'rect'].map((kind) => [kind, count(svg, kind)])),
    ),
    cut: [...document.querySelectorAll('svg text')].filter(isCut).map((text) => text.textContent),
    lastTableRows: [...document.querySelectorAll('tbody')].at(-1)?.rows.length,
  };
}

describeWith(shared, program('chromium'))('reports in a browser', () => {
  let browser;
  beforeAll(async () => {
    const { chromium } = require('playwright-core');
    browser = await chromium.launch({ executablePath: findProgram('chromium') });
  });
  afterAll(() => browser?.close());

  async function open(command, file, ...flags) {
    const words = [command, sharedPath('data', file), ...flags, '--report', 'out.html'];
    expect(await runCommand(words, { cwd: scratch.folder })).toMatchObject({ code: 0 });
    const address = pathToFileURL(scratch.at('out.html')).href;
    const page = await browser.newPage();
    const events = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    await page.goto(address, { waitUntil: 'networkidle' });
    const found = await page.evaluate(survey);
    expect([events, found.cut]).toEqual([[address], []]);
    return found;
  }

  test('a grid of 342 settings', async () => {
    const { plots, lastTableRows } = await open('grid', 'uci/vehicle.train', '--grid', 'full');
    // A dot for each setting and a ring; a band for each line; a dot for each row; 18 × 4 weights.
    expect(plots).toMatchObject([{ symbol: 343, area: 18 }, { symbol: 846 }, { rect: 72 }]);
    expect(lastTableRows).toBe(342);
  });

  test('a model of 11 classes', async () => {
    const { plots } = await open('train', 'uci/vowel.train', '--param', 'lambda=1e-4');
    expect(plots).toMatchObject([{ symbol: 528 }, { rect: 110 }]);
  });

  test('a PCP search', async () => {
    const { plots, lastTableRows } = await open('pcp-search', 'queens.csv');
    expect(lastTableRows).toBe(30);
    expect(plots[0].rect).toBe(31);
    expect(plots[1].rect).toBeGreaterThan(26);
    expect(plots[1].symbol).toBeGreaterThan(0);
  });
});
