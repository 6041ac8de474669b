import { once } from 'node:events';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { DATABASE_OUTPUT, DATABASE_PROGRAM, runPage } from '../frontends/fcbasic/support.js';
import { databaseSuite } from '../runtime/platform/database.suite.js';
import { openSql, portSuite, rowsOf } from '../runtime/platform/port.suite.js';
import { shopSuite } from '../runtime/platform/shop.suite.js';
import { EDIT, hiddenOf, storeSuite } from '../runtime/platform/store.suite.js';
import { readCases } from '../support/cases.js';
import { startServing } from '../support/cli.js';
import { startDatabase } from '../support/database-servers.js';
import { PASSWORD, openPlatform } from '../support/platform.js';

const words = (text) => text.trim().replace(/\s+/g, ' ');

describe.for(['mysql', 'postgres'])('%s', (engine) => {
  let server;
  beforeAll(async () => {
    server = await startDatabase(engine);
    return () => server.remove();
  }, 120_000);
  const fresh = async () => ({ database: await server.create() });

  describe('database', () => databaseSuite(engine, fresh));
  describe('store', () => storeSuite(fresh));
  describe('shop', () => shopSuite(fresh));

  describe('port', () => {
    portSuite(engine, fresh);

    const [SLEEP, SLEEPERS, END] = {
      mysql: [
        'select benchmark(5000000000, md5(1))',
        "select id from information_schema.processlist where info like 'select benchmark%'",
        (id) => `kill ${id}`,
      ],
      postgres: [
        'select pg_sleep(300)',
        "select pid as id from pg_stat_activity where query like 'select pg_sleep%' and state = 'active'",
        (id) => `select pg_terminate_backend(${id})`,
      ],
    }[engine];
    const sleepers = (database, count) =>
      vi.waitFor(
        async () => {
          const found = await server.query(database, SLEEPERS);
          expect(found).toHaveLength(count);
          return found;
        },
        { timeout: 20_000, interval: 200 },
      );

    test.for(['released', 'ended by the server'])(
      'a statement fails and stops when its connection is %s',
      async (how) => {
        const { database } = await fresh();
        const sql = openSql({ database });
        const connection = await sql.connect();
        const outcome = connection.run(SLEEP).catch((error) => error);
        const [{ id }] = await sleepers(database, 1);
        await (how === 'released' ? connection.release() : server.query(database, END(id)));
        expect(await outcome).toMatchObject({ reason: 'failed' });
        for (const _ of [1, 2]) await expect(connection.run('select 1')).rejects.toMatchObject({ reason: 'failed' });
        await connection.release();
        await sleepers(database, 0);
        expect(await rowsOf(await sql.connect(), 'select 1')).toEqual([[1]]);
      },
    );

    test('the wait for a full pool has an end', async () => {
      const sql = openSql(await fresh());
      await Promise.all(Array.from({ length: 10 }, () => sql.connect()));
      await expect(sql.connect()).rejects.toThrow(/in time|timeout/);
    }, 60_000);

    test.runIf(engine === 'postgres')('a commit that became a rollback fails', async () => {
      const connection = await openSql(await fresh()).connect();
      await connection.begin();
      await expect(connection.run('select 1 / 0')).rejects.toThrow('division by zero');
      await expect(connection.commit()).rejects.toThrow('rolled back');
    });

    test.runIf(engine === 'postgres')("the server's own defaults change no value", async () => {
      const { database } = await fresh();
      for (const setting of ['datestyle = german', 'bytea_output = escape', 'standard_conforming_strings = off'])
        await server.query(database, `alter database ${new URL(database).pathname.slice(1)} set ${setting}`);
      const connection = await openSql({ database }).connect();
      expect(await rowsOf(connection, "select date '2003-04-01', 'ab'::bytea, 'a\\'")).toEqual([
        ['2003-04-01', Buffer.from('ab'), 'a\\'],
      ]);
    });

    test.runIf(engine === 'mysql')('a write is kept though the server has autocommit off', async () => {
      const { database } = await fresh();
      await server.query(database, 'create table t (n integer, spot point)');
      await server.query(database, 'set global autocommit = 0');
      onTestFinished(() => server.query(database, 'set global autocommit = 1'));
      const sql = openSql({ database });
      await (await sql.connect()).run('insert into t values (1, point(2, 3))');
      expect(await rowsOf(await sql.connect(), 'select * from t')).toEqual([[1, '{"x":2,"y":3}']]);
    });

    test('a URL that asks for TLS gets it, or no connection', async () => {
      const { database } = await fresh();
      const isEncrypted = {
        mysql: "select variable_value <> '' from information_schema.session_status where variable_name = 'ssl_cipher'",
        postgres: 'select ssl from pg_stat_ssl where pid = pg_backend_pid()',
      }[engine];
      const outcomeOf = (url) =>
        openSql({ database: url.replace('CA', server.certificate) })
          .connect()
          .then(async (connection) => ((await rowsOf(connection, isEncrypted))[0][0] ? 'TLS' : 'clear'))
          .catch(({ message }) => /self.signed|does not match|not an option/.exec(message)?.[0] ?? message);
      const verified = { mysql: 'ssl-mode=VERIFY_IDENTITY&ssl-ca=CA', postgres: 'sslmode=verify-full&sslrootcert=CA' }[
        engine
      ];
      const wanted = {
        mysql: {
          'sslMode=REQUIRED': 'TLS',
          'useSSL=true': 'TLS',
          'tls=skip-verify': 'TLS',
          'ssl-ca=CA': 'TLS',
          'sslaccept=strict': 'self-signed',
          'tls=true': 'self-signed',
          'ssl-mode=verify_identity': 'self-signed',
          'encrypt=true': 'not an option',
        },
        postgres: {
          'sslmode=no-verify': 'TLS',
          'sslmode=verify-full': 'self-signed',
          'sslMode=require': 'not an option',
        },
      }[engine];
      for (const [query, outcome] of Object.entries({ '': 'clear', [verified]: 'TLS', ...wanted }))
        expect(await outcomeOf(`${database}?${query}`), query).toBe(outcome);
      expect(await outcomeOf(`${database.replace('127.0.0.1', 'localhost')}?${verified}`)).toBe('does not match');
    });

    test('the well-known ways to its files are refused', async () => {
      const connection = await openSql(await fresh()).connect();
      const statements = {
        mysql: ["select load_file('none')", "select 1 into outfile 'none'", "load data infile 'none' into table t"],
        postgres: ["select pg_read_file('none')", `select "lo_import" ('none')`, "copy t from 'none'"],
      }[engine];
      for (const statement of statements)
        await expect(connection.run(statement)).rejects.toThrow('reaches outside its database');
    });
  });

  const cases = readCases().filter(({ name }) => name.startsWith('db-'));
  test.for(cases)('$name', async ({ files, entry, query = '', expect: wanted }) => {
    const { visitor } = await openPlatform(files, await fresh());
    expect(words(await visitor().get(`/${entry}?${query}`))).toBe(words(wanted));
  });

  test('a BASIC program gives what it gives on SQLite', async () => {
    const config = { basic: { databases: ['shop'] }, ports: { databases: { shop: await server.create() } } };
    const { text, diagnostics } = await runPage(DATABASE_PROGRAM, { config });
    expect({ text, diagnostics }).toEqual({ text: DATABASE_OUTPUT, diagnostics: [] });
  });

  test.runIf(engine === 'mysql').for([
    ['utf-8', 'Caf\xc3\xa9 \xe2\x82\xac'],
    ['windows-1252', 'Caf\xe9 \x80'],
  ])('an old latin1 table, for pages in %s', async ([charset, bytes]) => {
    const { database } = await fresh();
    await server.query(
      database,
      'create table Menu (Name varchar(20) not null, Qty int not null, `Order` int) engine=MyISAM character set latin1',
    );
    await server.query(database, "insert into Menu values (x'436166e92080', 1, 1)");
    const page =
      'matrix%1 = "(array)Name=>{form%v},Qty=>,Order=>2"; database Menu action=insert; Menu%search:Name = "{form%v}"; database Menu action=select; foreach ((db)Menu) display "{foreach:Name}:{foreach:Qty};";';
    const { visitor } = await openPlatform({ page }, { database, config: { ports: { charset } } });
    expect((await visitor().send(`page?v=${escape(bytes)}`)).bytes).toBe(`${bytes}:1;${bytes}:0;`);
    expect(await server.query(database, 'select distinct hex(Name) as bytes from Menu')).toEqual([
      { bytes: '436166E92080' },
    ]);
  });

  test('two processes share a login and an edit, and 200 writes at once lose nothing, though one is then killed', async () => {
    const options = await fresh();
    const { root, addUser, visitor } = await openPlatform(
      {
        login: 'login; database d query="create table if not exists Hit (N integer)";',
        news: 'text story init=One edit=0;',
        add: 'matrix%1:N = "{form%n}"; database Hit action=insert; var scheme%s&hits conv=++; text%/a&t:{form%n} = y; display "{status%database}";',
        count: 'database Hit action=select; display "{Hit%numrows} {scheme%s&hits} {#text%/a&t}";',
      },
      options,
    );
    await addUser('ann', 'admin');
    const replicas = await Promise.all(
      [0, 1].map(() => startServing(root, '--database', options.database, '--no-preview')),
    );
    const send = (index, path, form, cookie = '') =>
      fetch(new URL(path, replicas[index].url), {
        redirect: 'manual',
        headers: { cookie },
        ...(form && { method: 'POST', body: new URLSearchParams(form) }),
      });
    const textOf = async (...request) => (await send(...request)).text();

    const [cookie] = (await send(0, '/login.htm', { username: 'ann', password: PASSWORD })).headers
      .get('set-cookie')
      .split(';');
    expect(await textOf(0, '/news.htm')).toBe('One');
    expect(
      (await send(1, EDIT, { ...hiddenOf(await textOf(1, EDIT, undefined, cookie)), content: 'Two' }, cookie)).status,
    ).toBe(303);
    expect(await textOf(0, '/news.htm')).toBe('Two');

    const answers = await Promise.all(Array.from({ length: 200 }, (_, n) => textOf(n % 2, `/add.htm?n=${n}`)));
    expect([...new Set(answers)]).toEqual(['0']);
    replicas[0].child.kill('SIGKILL');
    await once(replicas[0].child, 'exit');
    expect([await textOf(1, '/count.htm'), await visitor().get('count')]).toEqual(['200 200 200', '200 200 200']);
  });

  test('while the server is down pages go on, no save is acknowledged, and the next request reconnects', async () => {
    const page = 'text t init=Hi edit=0; database d query="select 1"; display " {status%database} {message%database}";';
    const { visitor } = await openPlatform({ page, save: 'text%t = x;' }, await fresh());
    expect(await visitor().get('page')).toBe('Hi 0 ');
    await server.stop();
    expect([await visitor().get('page'), (await visitor().send('save')).status]).toEqual([
      expect.stringMatching(/^Hi 1 \w+/),
      500,
    ]);
    await server.start();
    expect(await visitor().get('page')).toBe('Hi 0 ');
  });
});
