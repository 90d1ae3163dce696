// The release inside a Next.js server, and under Deno.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { MINUTES, Project } = require('../package/support');
const { describeWith } = require('../support/needs');
const { installRelease, release } = require('./support');

jest.setTimeout(20 * MINUTES);
afterAll(Project.removeAll);

const FIT = `gensvm([[0], [1], [4], [5]], ['a', 'a', 'b', 'b'], { lambda: 0.01 })`;

function write(project, name, text) {
  fs.mkdirSync(path.dirname(project.path(name)), { recursive: true });
  fs.writeFileSync(project.path(name), text);
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    let output = '';
    server.on('exit', () => reject(new Error(output)));
    server.stderr.on('data', (text) => (output += text));
    server.stdout.on('data', (text) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec((output += text));
      if (address && /Ready/.test(output)) resolve(address[0]);
    });
  });
}

async function freePort() {
  const server = require('node:net').createServer().listen(0, '127.0.0.1');
  await require('node:events').once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return String(port);
}

describeWith(release)('deployments', () => {
  test('a standalone build of Next.js takes the binary along', async () => {
    const project = await installRelease();
    await project.install('--ignore-scripts', 'next@16', 'react@19', 'react-dom@19');
    write(
      project,
      'next.config.js',
      `module.exports = { output: 'standalone', serverExternalPackages: ['gensvm-pcp'] };`,
    );
    write(
      project,
      'app/fit/route.js',
      `import { buildInfo, gensvm } from 'gensvm-pcp';
      export const POST = async () => Response.json([buildInfo().backend, (await ${FIT}).predict([[0.5], [4.5]])]);`,
    );
    const env = { ...project.env, NEXT_TELEMETRY_DISABLED: '1' };
    await project.run('node', ['node_modules/next/dist/bin/next', 'build'], { env });

    const elsewhere = new Project();
    fs.cpSync(project.path('.next', 'standalone'), elsewhere.path('app'), {
      recursive: true,
      verbatimSymlinks: true,
    });
    fs.rmSync(project.path('node_modules'), { recursive: true });
    const settings = {
      cwd: elsewhere.path('app'),
      env: { ...env, HOSTNAME: '127.0.0.1', PORT: await freePort() },
    };
    const server = spawn(process.execPath, ['server.js'], settings);
    try {
      const response = await fetch(`${await addressOf(server)}/fit`, { method: 'POST' });
      expect(await response.json()).toEqual(['native', ['a', 'b']]);
    } finally {
      server.kill('SIGKILL');
    }
  });

  test.each(['native', 'wasm'])(
    'Deno runs a search to its end on the %s back end',
    async (backend) => {
      const project = await installRelease();
      await project.install('--ignore-scripts', '@deno/linux-x64-glibc@2');
      write(
        project,
        'search.mjs',
        `import { buildInfo, gensvmGrid } from 'gensvm-pcp';
      const x = Array.from({ length: 200 }, (_, i) => [(i % 2) + Math.sin(i) / 3, Math.cos(i)]);
      gensvmGrid(x, x.map((_, i) => i % 2), { paramGrid: 'full', verbose: false })
        .then(({ status, bestScore }) => console.log(buildInfo().backend, status, String(bestScore)));`,
      );
      const env = { ...project.env, GENSVM_PCP_BACKEND: backend, DENO_NO_UPDATE_CHECK: '1' };
      const deno = project.path('node_modules', '@deno', 'linux-x64-glibc', 'deno');
      expect((await project.run(deno, ['run', '-A', 'search.mjs'], { env })).trim()).toBe(
        `${backend} complete 1`,
      );
    },
  );
});
