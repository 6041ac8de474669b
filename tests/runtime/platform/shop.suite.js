import { expect, onTestFinished, test } from 'vitest';
import { addUser } from '../../../src/commands/user/users.ts';
import { RUNNERS, scratch } from '../../support/harness.js';
import { PASSWORD, visitorOf } from '../../support/platform.js';

/** The example shop on one engine. `fresh` gives the options for an empty database. */
export function shopSuite(fresh) {
  test("the shop's search ignores spaces around a word, and the case of accented letters", async () => {
    const options = { ...(await fresh()), dataDir: scratch() };
    await addUser('examples/shop', { ...options, name: 'ann', level: 'admin', password: PASSWORD });
    const site = await RUNNERS.openSite('examples/shop', options);
    onTestFinished(() => site.close());
    const ann = visitorOf(site);
    const [, token] = /name="token" value="([^"]*)"/.exec(
      await ann.get('admin', { username: 'ann', password: PASSWORD }),
    );
    const row = { name_9: 'Thé Étoile', oldName_9: 'Sencha', price_9: '8.90', oldPrice_9: '8.90' };
    expect(await ann.get('admin', { token, ...row })).toContain('Saved.');

    async function found(query) {
      const page = await ann.get(`/?${new URLSearchParams(query)}`);
      return Array.from(page.matchAll(/<tr><td>([^<]*)/g), ([, name]) => name.trim());
    }
    for (const q of [' étoile ', 'THÉ', 'é É']) expect(await found({ q }), q).toEqual(['Thé Étoile']);
    expect(await found({ q: 'grey\t', most: ' $5,90' })).toEqual(['Earl Grey']);
    expect(await found({ q: 'grey', most: '5.89' })).toEqual([]);
  });
}
