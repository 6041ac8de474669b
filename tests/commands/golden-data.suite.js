// Golden tests of a site with data. `where` gives the options that name a server, if there is one.
import { expect, test } from 'vitest';
import { testSite } from '../../src/index.ts';
import { script } from '../support/bee.js';
import { siteFolder } from '../support/harness.js';
import { OLD_DUMP } from './import.suite.js';

export function goldenDataSuite(where) {
  test('a test starts from a dump each time, carries a token, and tells of a login that failed', async () => {
    const root = siteFolder({
      'form.htm': `<input name=token value="\${sys%token}"><a href="?x=1&amp;row=a%26b">`,
      'save.htm':
        script(`login; if ('{form%token}' == '{sys%token}') database d query="delete from singer where id = 1";
        database d query="select id from singer"; display "{d%numrows} {form%row}";`),
    });
    const requests = [
      '/save.htm?row={{last:row}}',
      '/form.htm',
      { url: '/save.htm?row={{last:row}}', body: 'token={{last:token}}' },
      { url: '/save.htm', body: 'username=ann&password=wrong' },
    ];
    const options = { ...(await where()), dump: OLD_DUMP, coverage: false };
    const { results } = await testSite(root, { ...options, requests, update: true });
    expect(results.slice(2).map(({ actual, warning }) => [actual.split('\n').at(-1), warning])).toEqual([
      ['5 ', expect.stringContaining('named "row"')],
      [expect.stringContaining('value="[carried]"'), undefined],
      ['4 a&b', undefined],
      ['4 ', expect.stringContaining('A login failed.')],
    ]);
    expect((await testSite(root, options)).results.slice(1).map(({ outcome }) => outcome)).toEqual(
      Array(5).fill('same'),
    );
  });
}
