const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { describeWith, program } = require('../support/needs');
const { expectedSearches } = require('./expected');
const { MINUTES, Project, root } = require('./support');

const checkout = { met: fs.existsSync(path.join(root, '.git')), reason: 'this is no git checkout' };

jest.setTimeout(15 * MINUTES);
afterAll(Project.removeAll);

/** A repository of the files as they are now, committed or not. */
async function snapshot() {
  const repository = new Project();
  const git = (...args) => repository.run('git', args);
  const listed = await git(
    '-C',
    root,
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  for (const file of listed.split('\0').filter(Boolean)) {
    if (fs.existsSync(path.join(root, file)))
      fs.cpSync(path.join(root, file), repository.path(file));
  }
  await git('init');
  await git('add', '.');
  await git(
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--no-gpg-sign',
    '-m',
    'Snapshot',
  );
  return repository.folder;
}

describeWith(program('git'), checkout)('an install from a git URL', () => {
  test('builds from source and runs all three searches', async () => {
    const project = new Project().withConsumers();
    await project.install(`git+${pathToFileURL(await snapshot())}`);
    expect(await project.json('node', ['script.cjs'])).toEqual(
      expectedSearches({ prebuilt: false }),
    );
  });
});
