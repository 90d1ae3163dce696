const { execFileSync } = require('node:child_process');
const path = require('node:path');
const ts = require('typescript');

test('the types accept right calls and refuse wrong names', () => {
  const file = path.join(__dirname, 'usage.ts');
  const program = ts.createProgram([file], {
    strict: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    types: ['node'],
  });
  const ours = program.getSourceFiles().filter(({ fileName }) => !/node_modules/.test(fileName));
  const problems = ours
    .flatMap((source) => program.getSemanticDiagnostics(source))
    .map(({ file: source, start, messageText }) => {
      const place = `${source.fileName}:${source.getLineAndCharacterOfPosition(start).line + 1}`;
      return `${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
  expect(problems).toEqual([]);
});

test('the example finds the planted rank', () => {
  const example = path.join(__dirname, '..', '..', 'examples', 'pcp.js');
  const output = execFileSync(process.execPath, [example], { encoding: 'utf8' });
  expect(output).toMatch(/9 settings, 45 fits/);
  expect(output).toMatch(/L: rank 3,/);
});
