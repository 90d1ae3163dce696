const ts = require('typescript');

/**
 * What the compiler has against a user's file and our declarations, under its strictest options.
 * @param {string} file
 */
function typeErrors(file) {
  const program = ts.createProgram([file], {
    strict: true,
    exactOptionalPropertyTypes: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    types: ['node'],
  });
  return program
    .getSourceFiles()
    .filter(({ fileName }) => !/node_modules/.test(fileName))
    .flatMap((source) =>
      program.getSemanticDiagnostics(source).map(({ start = 0, messageText }) => {
        const { line } = source.getLineAndCharacterOfPosition(start);
        return `${source.fileName}:${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
      }),
    );
}

module.exports = { typeErrors };
