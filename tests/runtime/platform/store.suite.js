// Sessions, schemes, texts, users and uploads on any engine.
import { expect, test } from 'vitest';
import { PASSWORD, PNG, formOf, openPlatform } from '../../support/platform.js';

export const EDIT = '/textedit/edit.htm?pagecode=%2Fnews.htm&textcode=story&itemcode=';
export const hiddenOf = (html) =>
  Object.fromEntries(Array.from(html.matchAll(/name="(token|base)" value="(\w+)"/g), (match) => match.slice(1)));

export function storeSuite(freshDatabase) {
  const open = async (files, options) => openPlatform(files, { ...options, ...(await freshDatabase()) });
  const LOGIN = 'login; display "{status%login} {sys%auth:loginname} {sys%auth:accesslevelname} {session%cart}";';

  test("a session lasts, is the visitor's own, and keeps their text as data", async () => {
    const { visitor, reopen } = await open({
      set: 'session%a:k = "{form%v}"; session%m =! "{secret}";',
      get: 'secret = s; display "{session%a:k}{session%m}";',
      end: 'clear session%;',
    });
    const ann = visitor();
    expect((await ann.send('get')).headers['set-cookie']).toBeUndefined();
    expect((await ann.send('set', { v: '{secret}é' })).headers['set-cookie']).toMatch(
      /^ssic_session=[\da-f]{32}; Path=\/; HttpOnly; SameSite=Lax$/,
    );
    const later = Object.assign((await reopen()).visitor(), { cookie: ann.cookie });
    expect([await later.get('get'), await visitor().get('get')]).toEqual(['{secret}és', '']);
    const tomorrow = Object.assign((await reopen({ now: new Date('2003-04-02T12:00:01Z') })).visitor(), {
      cookie: ann.cookie,
    });
    expect(await tomorrow.get('get')).toBe('');
    await ann.get('end');
    expect(await ann.get('get')).toBe('');
  });

  test('a visitor who only reads costs no write', async () => {
    const { visitor } = await open({
      read: 'login; database d query="select 1"; display "{scheme%Rate}{session%cart}";',
      save: 'scheme save;',
      count: 'database d query="select count(*) as n from ssic_sessions"; r = "(db)d"; display "{r:n}";',
    });
    const { headers } = await visitor().send('read');
    expect([headers['set-cookie'], await visitor().get('count')]).toEqual([undefined, '0']);
  });

  test("sessions stay within storeBytes, at the cost of the oldest guests' alone", async () => {
    const { visitor, addUser } = await open(
      {
        login: 'login; display "{sys%auth:username}";',
        put: 'session%note = "{form%v}";',
        get: 'display "{session%note|strlen}";',
        size: 'database d query="select sum(length(variables)) as n from ssic_sessions"; r = "(db)d"; display "{r:n}";',
      },
      { config: { limits: { storeBytes: 20_000 } } },
    );
    await addUser('ann', 'admin');
    const [ann, ...guests] = Array.from({ length: 41 }, visitor);
    await ann.get('login', { username: 'ann', password: PASSWORD });
    for (const guest of guests) await guest.get('put', { v: 'x'.repeat(1500) });
    expect(Number(await visitor().get('size'))).toBeLessThan(20_000);
    expect((await ann.send('put', { v: 'x'.repeat(30_000) })).diagnostics[0].message).toContain('limits.storeBytes');
    expect([await ann.get('login'), await guests.at(-1).get('get')]).toEqual(['ann', '1500']);
  });

  test('the common scheme is a copy for each session, and a named file is shared at once', async () => {
    const { visitor } = await open({
      get: 'display "{scheme%Rate}/{scheme%shop&Open:Mon}";',
      set: 'scheme%Rate = 5; scheme%shop&Open:Mon = 9;',
      start: 'session%n = "{scheme%Rate}1";',
      save: 'scheme save;',
      reload: 'scheme reload; display "{scheme%Rate} {scheme%list&:0} {scheme%shop&:0} {shop%Open:Mon}";',
    });
    const [ann, bo] = [visitor(), visitor()];
    await bo.get('start');
    await ann.get('set');
    expect([await ann.get('get'), await visitor().get('get')]).toEqual(['5/9', '/9']);
    await ann.get('save');
    expect([await bo.get('get'), await visitor().get('get'), await bo.get('reload')]).toEqual([
      '/9',
      '5/9',
      '5 shop Open 9',
    ]);
  });

  test.for(['commit', 'rollback'])("scheme save is no part of the page's own transaction: %s", async (ending) => {
    const { visitor } = await open({
      save: `database d query="create table kept (n int)"; database d query=begin; database d query="insert into kept values (1)";
        scheme%Rate = 5; scheme save; database d query=${ending}; display "{status%scheme}";`,
      get: 'database d query="select * from kept"; display "{scheme%Rate} {d%numrows}";',
    });
    expect([await visitor().get('save'), await visitor().get('get')]).toEqual([
      '0',
      ending === 'commit' ? '5 1' : '5 0',
    ]);
  });

  test('writes at the same moment all count', async () => {
    const { visitor, reopen } = await open({
      add: 'var scheme%s&hits conv=++; var scheme%s&log conv="push:x"; text%/a&t:{form%n} = y; var session%n conv=++;',
      get: 'display "{scheme%s&hits} {#scheme%s&log} {#text%/a&t} {session%n}";',
    });
    const [ann, twin] = [visitor(), (await reopen()).visitor()];
    await ann.get('add?n=first');
    twin.cookie = ann.cookie;
    await Promise.all(Array.from({ length: 30 }, (_, n) => (n % 2 ? ann : twin).get(`add?n=${n}`)));
    expect(await ann.get('get')).toBe('31 31 31 31');
  });

  test('a login renews the key and keeps the variables; so does a logout', async () => {
    const { visitor, addUser } = await open({
      cart: 'session%cart = hat;',
      login: LOGIN,
      logout: 'logout; display "{result%logout:user}";',
    });
    await addUser('ann@north', 'vip');
    const ann = visitor();
    await ann.get('cart');
    const thief = Object.assign(visitor(), { cookie: ann.cookie });
    expect(await ann.get('login', { username: 'ann', password: PASSWORD })).toBe('1  Public hat');
    expect(await ann.get('login', { username: 'ann@north', password: PASSWORD })).toBe('0 ann@north VIP hat');
    expect([await ann.get('login'), await thief.get('login')]).toEqual(['-1 ann@north VIP hat', '-1  Public ']);
    expect([await ann.get('logout'), await ann.get('login')]).toEqual(['ann@north', '-1  Public hat']);
  });

  test("a site's own table of users, with old passwords", async () => {
    const realms = {
      '': { table: 'Staff', encryption: 'md5', columns: { UserName: 'Login', Password: 'Pw', AccessLevel: '#8' } },
    };
    const { visitor } = await open(
      {
        setup: `database s query="create table Staff (Login varchar(20), Pw varchar(200), Active integer, Tel varchar(20))";
          database s query="insert into Staff values ('ann', '5ebe2294ecd0e0f08eab7690d2a6ee69', 1, '555'), ('bo', '5ebe2294ecd0e0f08eab7690d2a6ee69', 0, '')";`,
        login: 'login; display "{status%login} {sys%auth:accesslevel} {sys%auth:Tel}{sys%auth:Pw}{sys%auth:Password}";',
        save: 'sys%auth:Tel = 777; sys%auth:Active = 0; sys%auth:Password = fresh; auth save; display "{status%auth}";',
      },
      { config: { bee: { realms } } },
    );
    const ann = visitor();
    await ann.get('setup');
    const tries = (username, password) => visitor().get('login', { username, password });
    expect(
      await Promise.all([tries('bo', 'secret'), tries("' or ''='", 'secret'), tries('ann@other', 'secret')]),
    ).toEqual(['1 0 ', '1 0 ', '1 0 ']);
    expect([await ann.get('login', { username: 'ann', password: 'secret' }), await ann.get('save')]).toEqual([
      '0 8 555',
      '0',
    ]);
    expect([await tries('ann', 'secret'), await tries('ann', 'fresh')]).toEqual(['1 0 ', '0 8 777']);
  });

  test('the editor saves, catches a newer edit, restores and uploads', async () => {
    const { visitor, addUser, site } = await open({
      login: 'login;',
      news: 'text story init="<FONT size=2>One</FONT>" anchor="";',
    });
    await addUser('ann', 'admin');
    const ann = visitor();
    await ann.get('login', { username: 'ann', password: PASSWORD });
    expect(await ann.get('news')).toBe(
      `<FONT size=2>One</FONT><a href="${EDIT.replaceAll('&', '&amp;')}" target="_blank" title="Edit Text">Edit</a>`,
    );
    const first = hiddenOf(await ann.get(EDIT));
    expect((await ann.send(EDIT, { ...first, content: 'Twö\r\n{x}' })).status).toBe(303);
    const late = await ann.send(EDIT, { ...first, content: '</textarea>Three' });
    expect([late.status, await visitor().get('news')]).toEqual([409, 'Twö\n{x}']);
    expect(late.text).toContain('&lt;/textarea&gt;Three</textarea>');
    const [, restore] = /name="restore" value="(\w+)"/.exec(late.text);
    await ann.send(EDIT, { ...hiddenOf(late.text), restore });
    expect(await visitor().get('news')).toBe('<FONT size=2>One</FONT>');

    const upload = async (content) =>
      JSON.parse(
        await ann.get(EDIT, formOf({ token: first.token, insert: 'image', file: ['C:\\my dot.png', content] })),
      ).url;
    const other = Buffer.concat([PNG, PNG]);
    expect([await upload(PNG), await upload(PNG), await upload(other)]).toEqual([
      '/images/my-dot.png',
      '/images/my-dot.png',
      '/images/my-dot-2.png',
    ]);
    const image = await site.fetch(new Request('http://localhost/images/my-dot.png'));
    expect([image.headers.get('content-type'), Buffer.from(await image.arrayBuffer())]).toEqual(['image/png', PNG]);
  });
}
