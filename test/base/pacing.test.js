const { inChild } = require('../support/child');

test('paused work takes turns with timers, also when the timers were faked first', async () => {
  const order = await inChild(async () => {
    const realSetImmediate = setImmediate;
    const never = () => new Promise(() => {});
    for (const owner of [globalThis, require('node:timers'), require('node:timers/promises')]) {
      owner.setImmediate = never;
    }
    delete require.cache[require.resolve('./dist/base/pacing')];
    const { Pacer } = require('./dist/base/pacing');
    let [seen, isDone] = ['', false];
    const tick = () => isDone || ((seen += '.'), realSetImmediate(tick));
    realSetImmediate(tick);
    const work = async (name) => {
      for (let slice = 0; slice < 3; slice++) await new Pacer().pause().then(() => (seen += name));
    };
    await Promise.all([work('a'), work('b')]);
    isDone = true;
    return seen;
  });
  expect(order).toMatch(/^\.*a\.+b\.+a\.+b\.+a\.+b$/);
});
