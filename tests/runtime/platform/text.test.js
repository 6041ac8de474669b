import { expect, test } from 'vitest';
import { RUNNERS } from '../../support/harness.js';
import { PASSWORD, PNG, formOf, openPlatform, runPlatform } from '../../support/platform.js';
import { EDIT, hiddenOf } from './store.suite.js';

test.for([
  ['showvar', 'p = 2; text t !init="${p} {q=9}" anchor=""; text t showvar=1 anchor="";', '${p} {q=9}$2 9'],
  [
    'showvar cannot set a system class',
    'text t !init="{scheme%AllowEdit=public}{session%a=1}" showvar=1 anchor=""; display "[{scheme%AllowEdit}{session%a}]";',
    '[]',
  ],
  ['nor can reading the variable', 'text%t =! "{session%a=1}"; display "[{text%t}{session%a}]";', '[]'],
  ['AllowView of a unit', 'text%t = a; text%t:AllowView = member; text t; display "{result%text:length}";', '0'],
  [
    'AllowView of a page, which a unit overrides',
    'text%AllowView = 2; text%t = a; text%u = b; text%u:AllowView = PUBLIC; text t edit=0; text u edit=0;',
    'b',
  ],
  ['AllowView of the site, misspelt', 'scheme%AllowView = pubic; text t init=a;', ''],
  [
    'marks stay out of tags and entities',
    'w = "(array)a,amp"; text t init="<a title=\'>a\'>a</a>&amp;" highlight=w hlbegin=[ hlend=] edit=0;',
    "<a title='>a'>[a]</a>&amp;",
  ],
  ['another page, with no slash', 'text%other.htm&t = a; text /other.htm&t textpath=/v2 edit=0;', 'a'],
  [
    'the parts of the link',
    'scheme%AllowEdit = 0; scheme%TextEdit = "(array)URL=>/e?x,Caption=><i>E</i>,Target=>_top,Title=>A&B"; text t:i anchor=\'"\';',
    '<a name="&quot;"></a><a href="/e?x&amp;pagecode=%2Fpage.htm&amp;textcode=t&amp;itemcode=i" target="_top" title="A&amp;B"><i>E</i></a>',
  ],
])('%s', async ([, statements, wanted]) => {
  expect(await runPlatform(statements)).toBe(wanted);
});

test.for([
  ['admin', '&#123;secret&#125;'],
  ['public', 's'],
])("a visitor's braces, when the level to edit is %s", async ([level, wanted]) => {
  const { visitor } = await openPlatform({
    page: `scheme%AllowEdit = ${level}; secret = s; text t showvar=1 edit=0; text%t = "{form%v}";`,
  });
  await visitor().get('page', { v: '{secret}' });
  expect(await visitor().get('page')).toBe(wanted);
});

test.for(Object.keys(RUNNERS))('a virtual page gives each address its own text: %s', async (runner) => {
  const { site, visitor } = await openPlatform(
    { 'info/any.htm': '<beevirtualpage><beetext body default=None edit=0>', fill: 'text%/info/hours&body = Nine;' },
    { runner },
  );
  await visitor().get('fill');
  const answers = await Promise.all(
    ['/info/hours', '/info/a/b.htm', '/info/a.css', '/hours'].map((path) =>
      site.fetch(new Request(`http://localhost${path}`)),
    ),
  );
  expect(await Promise.all(answers.map((answer) => answer.text()))).toEqual([
    'Nine',
    'None',
    'Not Found\n',
    'Not Found\n',
  ]);
});

test('inits fill only half of the store, and nothing fills more than all', async () => {
  const { visitor } = await openPlatform(
    {
      page: 'text t:{form%n} init="{=x|repeat:1000}" edit=0;',
      count: 'display "{#text%/page.htm&t}";',
      flood: 'text%t = "{=x|repeat:9000}";',
    },
    { config: { limits: { storeBytes: 8000 } } },
  );
  for (let n = 0; n < 6; n++) expect(await visitor().get(`page?n=${n}`)).toHaveLength(1000);
  expect(await visitor().get('count')).toBe('3');
  expect(await visitor().send('flood')).toMatchObject({ status: 500, codes: ['bee-not-saved'] });
});

test("the old server's scheme and text files are read, and never served", async () => {
  const files = {
    'croft/scheme/common': '\uFEFFShipping:Local=4.50\r\n\r\nCurrency=A=D',
    'croft/scheme/Auth': 'ann:Password=pw\nann:AccessLevel=3\nann:Tel=5\nbo:Password=pw\nbo:Expiry=2001-01-01',
    'croft/text/page.htm': 'intro=Hi',
  };
  const config = {
    bee: { schemeDir: 'croft/scheme', textDir: 'croft/text', realms: { '': { scheme: 'Auth', encryption: 'plain' } } },
  };
  const page =
    'login; display "{scheme%Shipping:Local} {scheme%Currency} {text%intro} {sys%auth:accesslevelname}{sys%auth:Tel}";';
  const { visitor } = await openPlatform({ ...files, page }, { config, runner: 'bundle' });
  expect(await visitor().get('page', { username: 'ann', password: 'pw' })).toBe('4.50 A=D Hi VIP5');
  expect(await visitor().get('page', { username: 'bo', password: 'pw' })).toBe('4.50 A=D Hi Public');
  expect((await visitor().send('/croft/scheme/Auth')).status).toBe(403);
  await expect(openPlatform({ ...files, 'croft/scheme/x': 'a=1\nb' }, { config })).rejects.toThrow(/x:2: a setting/);
});

async function editing(statements, { level = 'admin', ...options } = {}) {
  const opened = await openPlatform(
    { login: `login; ${statements}`, news: 'text story editprompt="Type here" anchor="";' },
    options,
  );
  await opened.addUser('ann', level);
  const ann = opened.visitor();
  await ann.get('login', { username: 'ann', password: PASSWORD });
  await ann.get('news');
  const form = await ann.get(EDIT);
  const { token, base } = hiddenOf(form);
  const upload = async (fields) => JSON.parse(await ann.get(EDIT, formOf({ token, insert: 'image', ...fields })));
  return { ...opened, ann, form, token, base, upload };
}

test('editing needs the level on GET and on POST, and the token of the session', async () => {
  const { ann, visitor, form, token, base } = await editing('text%/news.htm&AllowEdit = member;', {
    level: 'member',
    runner: 'bundle',
  });
  expect(form).toContain('\nType here</textarea>');
  const statuses = await Promise.all([
    visitor().send(EDIT),
    visitor().send(EDIT, { token, base, content: 'x' }),
    ann.send(EDIT, { base, content: 'x' }),
    ann.send(`${EDIT}&token=${token}&base=${base}&content=x`),
    ann.send(`${EDIT}AllowEdit`),
    ann.send(EDIT.replace('news', 'other')),
  ]);
  expect([...statuses.map(({ status }) => status), await visitor().get('news')]).toEqual([
    403,
    403,
    403,
    200,
    403,
    403,
    '',
  ]);
  await ann.send(EDIT, {
    token,
    base,
    content:
      '<center><font color="red" onclick="x()">a</font></center><script>x()</script><a href="javascript:x()">b</a>',
  });
  expect(await visitor().get('news')).toBe('<center><font color="red">a</font></center><a>b</a>');
});

test('a site in windows-1252 keeps its bytes', async () => {
  const { ann, visitor, token, base } = await editing('', { config: { ports: { charset: 'windows-1252' } } });
  await ann.send(EDIT, { token, base, content: 'é€Ω' });
  expect((await visitor().send('news')).bytes).toBe('\xe9\x80&#937;');
  expect(await ann.get(EDIT)).toContain('é€&amp;#937;');
});

test.for([
  ['scheme%ImageDir = /pics; scheme%ImageRoot = /cust;', {}, '/cust/pics/a.png'],
  ['scheme%ImageDir = /pics; session%ImageDir = /mine;', {}, '/mine/a.png'],
  ['', { dir: 'chosen/' }, '/chosen/a.png'],
  ['session%ImageFile = /p/me.png;', { dir: 'chosen' }, '/p/me.png'],
  ['scheme%LinkRoot = /cust;', { insert: 'link', file: ['é.pdf', '<script>'] }, '/cust/%C3%A9.pdf'],
])('an upload under %s', async ([statements, fields, url]) => {
  const { upload, visitor } = await editing(statements);
  expect((await upload({ file: ['a.png', PNG], ...fields })).url.toLowerCase()).toBe(url.toLowerCase());
  const { status, headers } = await visitor().send(url);
  expect([status, headers['x-content-type-options'], headers['content-type']]).toEqual([
    200,
    'nosniff',
    fields.insert ? 'application/octet-stream' : 'image/png',
  ]);
});

test('uploads that could run, stray or overflow are refused', async () => {
  const { upload } = await editing('', { config: { limits: { uploadBytes: 100 } } });
  for (const fields of [
    { file: ['a.png', '<script>'] },
    { file: ['a.svg', '<svg/>'] },
    { insert: 'link', file: ['a.htm', '<beeexit>'] },
    { insert: 'link', file: ['a.js', ''] },
    { file: ['a.png', PNG], dir: '../up' },
    { file: ['a.png', Buffer.concat([PNG, PNG])] },
  ])
    expect(await upload(fields)).toEqual({ error: expect.any(String) });
});

test('in Phantom mode nothing is kept', async () => {
  const { ann, visitor, token, base, upload } = await editing('session%Phantom = 1; text%/news.htm&story = x;');
  expect(await ann.get(EDIT, { token, base, content: 'Trial' })).toContain('\nTrial</textarea>');
  expect(await upload({ file: ['a.png', PNG] })).toEqual({ url: '/images/a.png', isKept: false });
  expect([await visitor().get('news'), (await visitor().send('/images/a.png')).status]).toEqual(['', 404]);
});

test('a page keeps a posted file', async () => {
  const page =
    'upload f dir=in; display "{upload%f&name} {upload%f&size} {upload%g&exists} {status%upload} {result%upload}";';
  const { visitor } = await openPlatform({ page }, { config: { bee: { fileDir: 'files' } } });
  expect(await visitor().get('page', formOf({ f: ['a.txt', 'hello'] }))).toBe('a.txt 5 0 0 /files/in/a.txt');
  expect(await visitor().get('page', formOf({ f: ['a.txt', 'other'] }))).toBe('a.txt 5 0 1 ');
  expect(await visitor().get('/files/in/a.txt')).toBe('hello');
});

test("a name that a visitor chose, and an editor's quotes, stay data", async () => {
  const { visitor } = await openPlatform({
    set: 'scheme%AllowEdit = public; scheme%f&{form%v} = 1; text%/a&t = "{form%v}";',
    get: `secret = s; foreach ((var)scheme%f&) display "{foreach} "; database d query="select '{text%/a&t}' as T"; r = "(db)d"; display "{r:T}";`,
  });
  await visitor().get('set', { v: "{secret}'" });
  expect(await visitor().get('get')).toBe("{secret}' s'");
});

test('an init gives way to a save that came meanwhile', async () => {
  const { visitor } = await openPlatform({ page: 'text /a&t init=Old edit=0;', save: 'text%/a&t = New;' });
  await Promise.all([visitor().get('save'), visitor().get('page')]);
  expect(await visitor().get('page')).toBe('New');
});

test('a computed class is stored too', async () => {
  const ann = (await openPlatform({ set: 'c = session; {c}%x = 5;', get: 'display "{session%x}";' })).visitor();
  await ann.get('set');
  expect(await ann.get('get')).toBe('5');
});

test.for(['/my%20dir/', '/my%20dir/index.htm'])('sys%%urlshown names the page of a text at %s', async (url) => {
  const page = '<beetext t init=Hi edit=0> ${text%{sys%urlshown:pathpage}&t} ${text%/my dir/index.htm&t}';
  expect(await (await openPlatform({ 'my dir/index.htm': page })).visitor().get(url)).toBe('Hi Hi Hi');
});
