import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { openSite } from '../../../../src/index.ts';
import { Visitor } from '../../../support/forms.js';
import { scratch } from '../../../support/harness.js';
import { formOf, openApp } from './support.js';

const GO = formOf({ a: 'text', go: 'button' });
const PROJECT = '{ "connections": { "Db": { "datasource": "d" } } }';
const COUNTER = { 'f.form.json': GO, 'f.bas': 'Dim N As Long\nSub go_Click()\nN = N + 1 : Print N;\nEnd Sub' };

const rowsOf = (dataDir, sql) => new Sqlite(join(dataDir, 'site.sqlite')).prepare(sql).raw().all();

test('a box waits at any depth and on any replica, and nothing before it happens twice', async () => {
  const { user, dataDir, logged } = await openApp(
    {
      'app.project.json': PROJECT,
      'app.bas': `Dim Q As DBStatement
        Sub Main()
        Q.OpenStatement(Db) : Q.ExecuteSQL("create table hit (n integer)")
        MsgBox("Start") : f.Show
        End Sub`,
      'f.form.json': GO,
      'f.a.bas': 'Sub Change()\nMsgBox("Changed", fcOKCancel, "T") : Print MsgBoxResponse = fcCancel;\nEnd Sub',
      'f.go.bas': `Function Ask(depth As Long, ByRef answers As String) As Long
        If depth > 0 Then Ask = Ask(depth - 1, answers) + 1 : Exit Function
        On Error Resume Next
        Q.ExecuteSQL("select * from missing")
        MsgBox("Error " & Err & " at " & Timer & " " & Rnd, fcYesNoCancel)
        answers = answers & MsgBoxResponse
        End Function
        Sub Click()
        Dim i As Long, answers As String, out As File, mail As Email, total As Long
        Randomize : out.OpenFile("log.txt", fcWrite)
        For i = 1 To 3
          Q.ExecuteSQL("insert into hit values (?)", i) : out.Write("" & i) : Console "pass"; i : Print "pass"; i;
          mail.To = "ann@example.org" : mail.From = mail.To : mail.Send : Sleep(0.002)
          total = total + Ask(40, answers)
        Next
        Q.ExecuteSQL("select count(*) from hit") : Print answers; " "; total; " "; Q.Column(1);
        End Sub`,
    },
    { replicas: 2, config: { basic: { databases: ['d'], files: 'files', mail: true } } },
  );
  expect(await user.get('/app.bas')).toMatchObject({ box: 'Start', buttons: ['ok'], title: '' });
  await user.answer('ok');
  const changed = await user.click('go', { a: 'x' });
  expect(changed).toMatchObject({ box: 'Changed', title: 'T', buttons: ['ok', 'cancel'] });
  expect(Object.keys(changed.values)).toEqual(['_state']);
  expect(await user.answer('cancel')).toMatchObject({ printed: '-1pass1', box: expect.stringMatching(/^Error 3146/) });
  expect((await user.answer('yes')).printed).toBe('pass2');
  await user.answer('no');
  expect(await user.answer('cancel')).toMatchObject({ status: 200, printed: '672 120 3', values: { a: 'x' } });
  expect(readFileSync(join(dataDir, 'files/log.txt'), 'utf8')).toBe('123');
  expect(readdirSync(join(dataDir, 'outbox'))).toHaveLength(3);
  expect(logged.filter((line) => line.startsWith('pass'))).toEqual(['pass1', 'pass2', 'pass3']);
});

test('globals of every type last, files close, and a transaction ends with its event', async () => {
  const { user } = await openApp(
    {
      'app.project.json': PROJECT,
      'app.bas': `Type Row\nPrice As Currency\nTags(2) As String\nEnd Type
        Dim Rows() As Row, Grid(1 To 2, 3) As Double, Q As DBStatement, Same As DBStatement, Log As File, Mail As Email, Bytes As String
        Const OPENED = Timer
        Dim First As Double
        Sub Main()
        ReDim Rows(5 To 6) : Rows(6).Price = 922337203685477 : Rows(6).Tags(1) = "é" : Grid(2, 2) = 0.1
        Bytes = Chr(0) & Chr(255) : First = OPENED : Mail.Subject = "s" : Log.OpenFile("x", fcWrite) : Print Rnd > 0.7;
        Q.OpenStatement(Db) : Q.ExecuteSQL("create table t (n integer)")
        Q.ExecuteSQL("select 1, x'00ff' union select 2, null") : Same = Q
        f.Show
        End Sub`,
      'f.form.json': formOf({ go: 'button', begin: 'button', count: 'button' }),
      'f.bas': `Sub go_Click()
        Print LBound(Rows); Rows(6).Price; Rows(6).Tags(1); Grid(2, 2); First = OPENED; Mail.Subject; Q.Column(2) = Bytes; Rnd < 0.6;
        Same.MoveNext : Print Q.Column(1);
        On Error Resume Next\nLog.Write("x") : Print " "; Err;
        End Sub
        Sub begin_Click()
        Db.AutoCommit = SQL_AUTOCOMMIT_OFF : Q.ExecuteSQL("insert into t values (1)")
        On Error Resume Next\nMsgBox("no") : Print Err;
        End Sub
        Sub count_Click()\nQ.ExecuteSQL("select count(*) from t") : Print Q.Column(1); Db.AutoCommit; Err;\nEnd Sub`,
    },
    { config: { basic: { databases: ['d'], files: 'files' } } },
  );
  expect((await user.get('/app.bas')).printed).toBe('-1');
  expect((await user.click('go')).printed).toBe('5922337203685477é0.1-1s-1-12 52');
  expect((await user.click('begin')).printed).toBe('445');
  expect((await user.click('count')).printed).toBe('000');
});

test('a request that is stale, repeated or foreign runs nothing', async () => {
  const { user, sites, open } = await openApp(
    {
      'f.form.json': formOf({ go: 'button', ask: 'button', fail: 'button' }),
      'f.bas': `Dim N As Long\nSub go_Click()\nN = N + 1 : Sleep(0.02) : Print N;\nEnd Sub
        Sub ask_Click()\nMsgBox("?", fcYesNo)\nEnd Sub\nSub fail_Click()\nPrint "<a>" : Err.Raise(9, "", "secret")\nEnd Sub`,
      'twin.bas': 'Sub Main()\nf.Show\nEnd Sub',
    },
    { replicas: 2 },
  );
  const page = await user.get('/app.bas');
  expect(Object.fromEntries(page.headers)).toMatchObject({
    'cache-control': 'no-store',
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': expect.stringContaining("frame-ancestors 'self'"),
    'set-cookie': expect.stringMatching(/^ssic_visitor=\w{32}; Path=\/; HttpOnly; SameSite=Lax$/),
  });
  const twice = await Promise.all([1, 2, 3].map(() => user.post({ _click: 'go' }, { page })));
  expect(twice.map(({ status, printed }) => status + printed).sort()).toEqual(['2001', '409', '409']);
  expect(new Set(twice.map(({ values }) => values._state)).size).toBe(1);

  const current = user.page;
  const statusOf = async (values, options, who = user) =>
    (await who.post(values, { page: current, ...options })).status;
  const stranger = new Visitor(sites);
  expect(await statusOf({ _click: 'go' }, {}, stranger)).toBe(410);
  await stranger.get('/app.bas');
  expect(await statusOf({ _click: 'go' }, {}, stranger)).toBe(410);
  expect(stranger.page.html).toContain('href="./app.bas"');
  expect(await statusOf({ _click: 'go' }, { page: { ...current, action: 'http://localhost/twin.bas' } })).toBe(410);
  expect(await statusOf({ _click: 'go', _state: 'x' })).toBe(410);
  expect(await statusOf({ _click: 'go' }, { headers: { origin: 'https://other.example' } })).toBe(403);
  expect(await statusOf({ _click: 'go' }, { headers: { 'sec-fetch-site': 'same-site' } })).toBe(403);
  expect(await statusOf({ _answer: 'yes' })).toBe(409);
  const tomorrow = new Visitor(await open({ now: new Date(Date.now() + 86_401_000) }));
  expect(await statusOf({ _click: 'go' }, {}, Object.assign(tomorrow, { cookies: user.cookies }))).toBe(410);

  await user.click('ask');
  expect(await user.answer('ok')).toMatchObject({ status: 409, box: '?' });
  expect(await user.click('go')).toMatchObject({ status: 409, box: '?' });
  await user.answer('no');
  const last = await user.click('go');
  expect(last.printed).toBe('2');
  const failed = await user.click('fail');
  expect([failed.status, failed.printed, failed.html.includes('secret')]).toEqual([500, '<a>\n', false]);
  expect((await user.post({}, { page: last })).status).toBe(410);
});

test('an instance whose replica died in a request, or whose program has changed, ends', async () => {
  const ask = (text) => `Dim A(3) As Long\nSub go_Click()\nMsgBox("${text}") : Print "done"\nEnd Sub`;
  const { user, dataDir, root, open } = await openApp({ 'f.form.json': GO, 'f.bas': ask('Old?') });
  await user.get('/app.bas');
  new Sqlite(join(dataDir, 'site.sqlite')).exec(`update ssic_forms set step = 1, claimed = ${Date.now() - 16_000}`);
  expect((await user.click('go')).status).toBe(410);

  for (const [code, status] of [
    [`' Only a comment is new.\n${ask('Old?')}`, 200],
    [ask('New?'), 410],
    [ask('Old?').replace('Long', 'String'), 410],
    [ask('Old?').replace('(3)', '(4)'), 410],
    [`Dim More As Long\n${ask('Old?')}`, 410],
  ]) {
    await user.get('/app.bas');
    await user.click('go');
    writeFileSync(join(root, 'f.bas'), code);
    const later = Object.assign(new Visitor(await open()), { cookies: user.cookies, page: user.page });
    expect(await later.answer('ok'), code).toMatchObject({ status, printed: status === 200 ? 'done\n' : '' });
  }
});

test('a request that cannot wait for the one before it offers to look again', async () => {
  const { user, dataDir } = await openApp(COUNTER, { config: { limits: { seconds: 1 } } });
  await user.get('/app.bas');
  const claim = (time) =>
    new Sqlite(join(dataDir, 'site.sqlite')).exec(`update ssic_forms set step = 1, claimed = ${time}`);
  claim(Date.now());
  expect(await user.click('go')).toMatchObject({ status: 409, title: 'One moment' });
  claim(0);
  expect(await user.post()).toMatchObject({ status: 409, title: 'f', printed: '' });
});

test('limits bound the size and the count of instances', async () => {
  const { user, sites, dataDir } = await openApp(
    {
      'f.form.json': formOf({ a: 'memo', go: 'button', grow: 'button', read: 'button' }),
      'f.bas': `Dim S As String\nSub go_Click()\nEnd Sub\nSub grow_Click()\nS = Space(20000)\nEnd Sub
        Sub read_Click()\nDim i As Long, x As File\nFor i = 1 To 400\nx.OpenFile("x", fcWrite) : x.Write("x")\nNext\nMsgBox("?")\nEnd Sub`,
    },
    { config: { limits: { instances: 3, instanceBytes: 20_000 }, basic: { files: 'files' } } },
  );
  await user.get('/app.bas');
  await user.click('go');
  for (let count = 0; count < 5; count++) await new Visitor(sites).get('/app.bas');
  expect(rowsOf(dataDir, 'select count(*) from ssic_forms')).toEqual([[3]]);
  expect(await user.click('go', { a: 'x'.repeat(20_000) })).toMatchObject({
    status: 200,
    text: expect.stringContaining('too long'),
  });
  for (const button of ['grow', 'read']) {
    const { _state } = (await user.get('/app.bas')).values;
    const headers = { cookie: [...user.cookies][0].join('='), 'content-type': 'application/x-www-form-urlencoded' };
    const reply = await sites[0].render('/app.bas', {
      method: 'POST',
      headers,
      body: `_state=${_state}&_click=${button}`,
    });
    expect([reply.status, reply.diagnostics[0].hint]).toEqual([500, expect.stringContaining('limits.instanceBytes')]);
  }
  expect(rowsOf(dataDir, 'select count(*) from ssic_forms')).toEqual([[2]]);
});

test('a store of version 1 gains the table for instances, and keeps all that it had', async () => {
  const dataDir = scratch();
  new Sqlite(join(dataDir, 'site.sqlite')).exec(readFileSync('fixtures/store/version-1.sql', 'utf8'));
  const contents = () =>
    ['variables', 'versions', 'sessions'].map((name) => rowsOf(dataDir, `select * from ssic_${name}`));
  const before = contents();
  const { user } = await openApp(COUNTER, { dataDir });
  await user.get('/app.bas');
  expect((await user.click('go')).printed).toBe('1');
  expect(contents()).toEqual(before);
  expect(before.flat().length).toBeGreaterThan(2);
  expect(rowsOf(dataDir, 'select version from ssic_store')[0][0]).toBeGreaterThanOrEqual(2);
});

test('a store of version 2 opens whole, and its open box can be answered', async () => {
  const dataDir = scratch();
  new Sqlite(join(dataDir, 'site.sqlite')).exec(readFileSync('fixtures/store/version-2.sql', 'utf8'));
  const site = await openSite('fixtures/forms/stored', { dataDir, now: new Date('2003-04-01T13:00:00Z') });
  onTestFinished(() => site.close());
  const user = new Visitor(site);
  user.cookies.set('ssic_visitor', '0'.repeat(32));
  const body = new URLSearchParams({ _state: `${'1'.repeat(32)}.1`, _answer: 'yes' });
  const page = await user.send('http://localhost/app.bas', { method: 'POST', body });
  expect(page).toMatchObject({ printed: '2003 6 2 Assam Pot 2.5 Café', values: { txtName: 'Sencha' } });
});
