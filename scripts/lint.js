// Checks layout, lint rules and types, from the sources alone. With --fix, it formats instead.
const { installDependencies } = require('./lib/dependencies');
const { main, outputOf, run, runTool } = require('./lib/shell');
const { nativeFiles } = require('./lib/sources');

/**
 * @param {string[]} args
 * @returns {Promise<void>}
 */
async function clangFormat(args) {
  // Versions disagree on details, so the one that CI uses comes first.
  const program = ['clang-format-14', 'clang-format'].find((name) => outputOf(name, ['--version']));
  if (program) await run(program, [...args, ...nativeFiles()]);
  else if (process.env.CI) throw new Error('clang-format is not installed');
  else console.warn('Skipping the C++ files: clang-format is not installed');
}

main(async () => {
  await installDependencies();
  if (process.argv.includes('--fix')) {
    await runTool('prettier', 'prettier', ['--write', '--cache', '--log-level=warn', '.']);
    await clangFormat(['-i']);
    return;
  }
  const checks = await Promise.allSettled([
    runTool('prettier', 'prettier', ['--check', '--cache', '--log-level=warn', '.']),
    runTool('eslint', 'eslint', ['--max-warnings=0', '.']),
    runTool('typescript', 'tsc', ['--project', 'tsconfig.scripts.json']),
    clangFormat(['--dry-run', '--Werror']),
  ]);
  const failures = checks.flatMap((check) => (check.status === 'rejected' ? [check.reason] : []));
  if (failures.length > 0) throw new Error(failures.map((error) => error.message).join('\n'));
});
