import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../../../src/index.ts';
import { runPage } from './support.js';

const found = (source, filename = 'main.bas', options) => compile(source, { filename, ...options }).diagnostics;
const OPEN = 'Dim db As DBConnection, q As DBStatement\ndb.OpenConnection("shop") : q.OpenStatement(db)\n';
const config = { basic: { databases: ['*'] } };

test('a FirstClass site runs its BASIC', async () => {
  const files = { 'main.bas': 'Print 6 * 7', 'index.shtml': `<!--#echo expr="@upper('a')" -->` };
  const given = { config: { dialect: 'firstclass' } };
  expect((await runPage(files, given)).text).toBe('42\n');
  expect((await runPage(files, { ...given, url: '/index.shtml' })).text).toBe('A');
});

test('a column tells whether it can be NULL, and how wide it is', async () => {
  const { text } = await runPage(
    `${OPEN}q.ExecuteSQL("create table t (id integer primary key, name varchar(40) not null, born date, seen datetime)")
    Dim i As Long
    q.ExecuteSQL("select id, name as who, born, seen, 1 + 1 from t")
    For i = 1 To 5 : Print q.Column(i).Nullable & "/" & q.Column(i).Precision; " "; : Next
    q.ExecuteSQL("select b.name from t a left join t b on 0") : Print q.Column(1).Nullable;
    q.ExecuteSQL("drop table t") : q.ExecuteSQL("create table t (name text)")
    q.ExecuteSQL("select name from t") : Print q.Column(1).Nullable`,
    { config },
  );
  expect(text).toBe('0/10 0/40 -1/10 -1/19 -1/0 -1-1\n');
});

test('a misspelt data source, or one that is only browsed, leaves no database', async () => {
  const { text, diagnostics, dataDir } = await runPage(
    `${OPEN}Dim other As DBConnection
    other.BrowseConnection("") : Print other.ConnectionString
    other.BrowseConnection("UID=me; DSN=stock") : Print other.ConnectionString
    q.ExecuteSQL("select 7") : Print q.Column(1)
    q.ExecuteSQL("select * from orders")`,
    { config },
  );
  expect(text).toBe('DSN:Data Source=?;\nDSN=stock\n7\n');
  expect(diagnostics[0].message).toContain('There is no database named "shop", and so no such table: orders');
  expect(existsSync(dataDir) ? readdirSync(dataDir) : []).toEqual([]);
});

test('a connection sees the database that another has made since', async () => {
  const { text } = await runPage(
    `${OPEN}Dim other As DBConnection, w As DBStatement
    other.OpenConnection("shop") : w.OpenStatement(other) : w.ExecuteSQL("create table t as select 5")
    q.ExecuteSQL("select * from t") : Print q.Column(1)`,
    { config },
  );
  expect(text).toBe('5\n');
});

test.for([
  ['Print (13 And 7)', 'logic-on-numbers'],
  ['n = 5 : Print n Or 8', 'logic-on-numbers'],
  ['If Not InStr("ab", "b") Then End', 'logic-on-numbers'],
  ['n = 1 > 2 : Print n And Len("a"), Not n'],
  ['Print x \\ 2', 'fraction-dropped'],
  ['Print 7.9 Mod 2', 'fraction-dropped'],
  ['Print Int(x) \\ 2, n Mod 3, 1E3 \\ 7'],
  ['db.ODBCCursors = 1', 'no-effect'],
  ['db.CurrentQualifier = "other"', 'no-effect'],
  ['Print db.CurrentQualifier'],
  ['End Sub\nSub Bump(a As Long)\na = a + 1', 'lost-change'],
  ['End Sub\nSub Fill(a() As Long)\nDim i As Long\nFor i = 0 To 2 : a(i) = i : Next', 'lost-change'],
  ['End Sub\nSub Bump(ByRef a As Long)\na = a + 1'],
  ['End Sub\nSub Count(a As Long)\nDo While a > 0 : a = a - 1 : Loop'],
  ['End Sub\nSub Show(a As String)\na = Trim(a) : Print a'],
])('habits: %s', ([line, code]) => {
  const codes = found(`Sub Main\nDim n As Long, x As Double, db As DBConnection\n${line}\nEnd Sub`).map(
    (each) => each.code,
  );
  expect(codes).toEqual(code ? [`basic-${code}`] : []);
});

test.for([
  ['Debug.Print "a"', 'Write "Debug" alone'],
  ['Dim A$', 'Declare "A As String"'],
  ['A$ = "x"', 'Declare "A As String"'],
  ['count% = 1', 'Declare "count As Integer"'],
  ['Dim total&', 'Declare "total As Long"'],
  ['Dim n As Long : Print n &', 'Expected'],
])('the hint for %s', ([line, hint]) => {
  expect(found(`Sub Main\n${line}\nEnd Sub`)[0].hint).toContain(hint);
});

test.for([
  ['/[Cc]', true],
  ['/b+', true],
  ['/c/i', true],
  ['/[Cc]/', false],
  ['/docs/index.html', false],
])('@indexof with %s', ([key, warns]) => {
  const diagnostics = found(`<!--#echo expr="@indexof('abc', '${key}')" -->`, 'a.shtml', { dialect: 'firstclass' });
  expect(diagnostics.map(({ code }) => code)).toEqual(warns ? ['firstclass-unclosed-pattern'] : []);
});
