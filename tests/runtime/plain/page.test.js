import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../dist/runtime/core/limits.js';
import { PageContext } from '../../../dist/runtime/core/page.js';
import { Page, codecFor } from '../../../dist/runtime/plain/page/index.js';
import { postOf, visitOf } from '../../../dist/server/visits.js';

const world = { settings: { limits: DEFAULT_LIMITS, variables: [] }, now: 86_400_000 };
const pageFor = (visit, options) =>
  new Page(new PageContext(world, { path: '/caf\xc3\xa9' }, visit), codecFor(options));

test('a request is read in the character set of the page', async () => {
  const headers = { 'content-type': 'application/x-www-form-urlencoded', cookie: 'aid=1; id=%DF; blank=' };
  const page = pageFor(await postOf('/?q=%DF&__proto__=x', { headers, body: "name=O'Brien" }), { charset: 'cp1251' });
  expect([page.method, page.path, page.now.toISOString()]).toEqual(['POST', '/café', '1970-01-02T00:00:00.000Z']);
  expect([page.query.q, page.query.name, page.query.constructor]).toEqual(['Я', undefined, undefined]);
  expect([page.form.q, page.form.name, page.form['__proto__']]).toEqual(['Я', "O'Brien", 'x']);
  expect(['id', 'blank', 'none'].map((name) => page.cookie(name))).toEqual(['Я', '', undefined]);
  expect([page.header('Content-Length'), page.header('none')]).toEqual(['12', undefined]);
});

test('a reply is written in it', () => {
  const page = pageFor(visitOf('/'), { charset: 'latin1', lineEnd: '\r\n' });
  page.write('It’s 5 €, Я\n');
  page.status = 302;
  page.setHeader('Location', '/next');
  expect(page.context).toMatchObject({
    output: 'It\x92s 5 \x80, &#1071;\r\n',
    status: 302,
    headers: { location: '/next' },
  });
});

test('text cannot become another header', () => {
  const page = pageFor(visitOf('/'));
  expect(() => page.setHeader('Location', '/\nSet-Cookie: a=b')).toThrow('cannot hold a line end');
  expect(() => page.setHeader('a: b', 'c')).toThrow('cannot be the name of a header');
  expect(() => (page.status = 20)).toThrow('from 200 to 599');
});
