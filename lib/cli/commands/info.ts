import type { Command } from 'commander';
import { buildInfo } from '../../native/build-info';

function run({ json }: { json?: boolean }): void {
  const info = buildInfo();
  const lines = Object.entries(info).map(
    ([name, value]) => `${name}: ${typeof value === 'object' ? JSON.stringify(value) : value}`,
  );
  process.stdout.write(`${json ? JSON.stringify(info) : lines.join('\n')}\n`);
}

export function define(command: Command): void {
  command
    .description('Shows the versions of the package and of BLAS, the back end and the CPU kernel.')
    .option('--json', 'print it as JSON')
    .addHelpText('after', '\nExample:\n  gensvm-pcp info --json')
    .action(run);
}
