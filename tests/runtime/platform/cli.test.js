import { once } from 'node:events';
import { expect, test } from 'vitest';
import { ssic, ssicWithInput, startServing } from '../../support/cli.js';
import { openPlatform } from '../../support/platform.js';

test('ssic user adds, changes and lists users, and a change ends their sessions', async () => {
  const { root, options, visitor } = await openPlatform(
    { login: 'login; display "{sys%auth:accesslevel}";' },
    { now: undefined },
  );
  const where = ['--site', root, '--data-dir', options.dataDir];
  const ann = visitor();
  const logIn = (password) => ann.get('login', { username: 'ann', password });
  expect(ssicWithInput('', 'user', 'add', 'ann', ...where)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('password is blank'),
  });
  expect(ssicWithInput('pässword\n', 'user', 'add', 'ann', ...where).status).toBe(0);
  expect(ssicWithInput('other\n', 'user', 'add', 'ann', ...where)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('taken'),
  });
  expect(await logIn('pässword')).toBe('10');
  expect(ssicWithInput('new', 'user', 'change', 'ann', '--password', '--level', 'vip', ...where).status).toBe(0);
  expect([await ann.get('login'), await logIn('new')]).toEqual(['0', '3']);
  expect(ssic('user', 'change', 'ann', '--no-active', ...where).status).toBe(0);
  expect(await logIn('new')).toBe('0');
  ssicWithInput('other\n', 'user', 'add', 'Zoë@club', ...where);
  expect(ssic('user', 'list', ...where).stdout).toBe('ann\tvip\tnot active\nZoë@club\tadmin\tactive\n');
});

test('each save that was acknowledged survives a kill', async () => {
  const { root, options, visitor } = await openPlatform({
    save: 'text%/a&t:{form%n} = y;',
    list: 'display "{text%/a&t|list:(@key),()}";',
  });
  const { url, child } = await startServing(root, '--data-dir', options.dataDir);
  const [acknowledged, exited] = [[], once(child, 'exit')];
  const save = async (n) => {
    if ((await fetch(`${url}save.htm?n=${n}`)).ok && acknowledged.push(String(n)) === 10) child.kill('SIGKILL');
  };
  await Promise.allSettled(Array.from({ length: 40 }, (_, n) => save(n)));
  await exited;
  expect((await visitor().get('list')).split(',')).toEqual(expect.arrayContaining(acknowledged));
});
