const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { requireWritable, writeAtomically } = require('../../dist/saving/atomic');

let folder;
const at = (name) => `${folder}/${name}`;
const read = (name) => fs.readFileSync(at(name), 'utf8');
beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'gensvm-pcp-'))));
afterEach(() => fs.rmSync(folder, { recursive: true }));

test('links to a file that does not exist yet are followed, and stay', async () => {
  fs.mkdirSync(at('runs'));
  fs.symlinkSync('runs/current', at('latest'));
  fs.symlinkSync(at('runs/7.json'), at('runs/current'));
  await requireWritable(at('latest'));
  await writeAtomically(at('latest'), 'new');
  expect(read('runs/7.json')).toBe('new');
  expect(fs.readlinkSync(at('latest'))).toBe('runs/current');
  expect(fs.readdirSync(at('runs')).sort()).toEqual(['7.json', 'current']);
});

test("a link's .. starts from the real folder, as the system's does", async () => {
  fs.mkdirSync(at('deep/inside'), { recursive: true });
  fs.symlinkSync('deep/inside', at('short'));
  fs.symlinkSync('../a', at('deep/inside/first'));
  fs.symlinkSync('short/../b', at('second'));
  await writeAtomically(at('short/first'), 'a');
  await writeAtomically(at('second'), 'b');
  expect([read('deep/a'), read('deep/b')]).toEqual(['a', 'b']);
});

test.each([
  ['into a missing folder', 'absent/file', /ENOENT/],
  ['to itself', 'link', /ELOOP/],
  ['to a name of a folder', 'absent/', /names a folder/],
])('a link %s is an error, and stays', async (_, target, message) => {
  fs.symlinkSync(target, at('link'));
  const refusal = { code: 'ERR_FILE', message: expect.stringMatching(message) };
  await expect(requireWritable(at('link'))).rejects.toMatchObject(refusal);
  await expect(writeAtomically(at('link'), 'new')).rejects.toMatchObject(refusal);
  expect(fs.readlinkSync(at('link'))).toBe(target);
  expect(fs.readdirSync(folder)).toEqual(['link']);
});

test('a file keeps its owner, group and mode', async () => {
  fs.writeFileSync(at('theirs'), 'old');
  fs.chmodSync(at('theirs'), 0o660);
  if (process.getuid() === 0) fs.chownSync(at('theirs'), 1234, 5678);
  else fs.chownSync(at('theirs'), -1, process.getgroups().at(-1));
  const { uid, gid, mode } = fs.statSync(at('theirs'));
  await writeAtomically(at('theirs'), 'new');
  expect(read('theirs')).toBe('new');
  expect(fs.statSync(at('theirs'))).toMatchObject({ uid, gid, mode });
});
