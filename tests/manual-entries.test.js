import { expect, test } from 'vitest';
import { codeOf, readEntries } from '../scripts/coverage.js';
import { readBuiltins } from '../scripts/read-builtins.js';
import { runPage } from './frontends/fcbasic/support.js';
import { PASSWORD, formOf, openPlatform, runPlatform } from './support/platform.js';

const builtins = readBuiltins();
const faultOf = (row) => {
  const code = codeOf(row, builtins);
  return code === undefined ? 'does not exist' : row.uses.test(code) ? undefined : 'does not use it';
};

test('each entry of the seven pages names a test that uses it', () => {
  const rows = readEntries();
  expect(new Set(rows.map(({ page }) => page)).size).toBe(7);
  expect(rows.flatMap((row) => (faultOf(row) ? `${row.entry}: "${row.name}" ${faultOf(row)}` : []))).toEqual([]);
});

test.for([
  ['fcbasic.json', 'op/mod-sign'],
  ['frontends/fcbasic/language.test.js', 'Sleep'],
  ['@example', 'hex'],
])('a wrong row is found in %s', ([where, name]) => {
  const uses = /Gosub/;
  expect([faultOf({ where, name, uses }), faultOf({ where, name: 'lost', uses })]).toEqual([
    'does not use it',
    'does not exist',
  ]);
});

// The entries that no other test is about.

const PARTS = `database d query="create table Part (ID integer, Price integer)";
  database d query="insert into Part values (1, 5), (2, 9), (3, 5), (4, 7)";`;
const SHOW = 'database Part action=select; foreach ((db)Part as row) display "{row:ID}";';

test('minx leaves out the key itself', async () => {
  const search = 'Part%match:Low = "minx:Price"; Part%search:Low = 7;';
  expect(await runPlatform(`${PARTS} ${search} ${SHOW}`)).toBe('2');
});

test('orderby takes several fields, and desc', async () => {
  expect(await runPlatform(`${PARTS} Part%orderby = "Price, ID desc"; ${SHOW}`)).toBe('3142');
});

/** An administrator who has seen a page with a text named `story`, and the address of its editor. */
async function openEditor(statements) {
  const { addUser, visitor } = await openPlatform({ login: 'login;', news: statements });
  await addUser('ann', 'admin');
  const ann = visitor();
  await ann.get('login', { username: 'ann', password: PASSWORD });
  const page = await ann.get('news');
  return { ann, page, editor: '/textedit/edit.htm?pagecode=%2Fnews.htm&textcode=story&itemcode=' };
}

test('editprompt is shown in the editor, and not on the page', async () => {
  const { ann, page, editor } = await openEditor('text story editprompt="Type here";');
  expect(page).not.toContain('Type here');
  expect(await ann.get(editor)).toContain('Type here</textarea>');
});

test("the session's LinkDir comes before the scheme's", async () => {
  const { ann, editor } = await openEditor('scheme%LinkDir = /all; session%LinkDir = "{form%own}"; text story;');
  const [, token] = /name="token" value="(\w+)"/.exec(await ann.get(editor));
  const upload = async () =>
    JSON.parse(await ann.get(editor, formOf({ token, insert: 'link', file: ['a.pdf', 'x'] }))).url;
  expect(await upload()).toBe('/all/a.pdf');
  await ann.get('news?own=/mine');
  expect(await upload()).toBe('/mine/a.pdf');
});

test('a statement counts the rows of its connection', async () => {
  const source = `Dim db As DBConnection, q As DBStatement
    db.OpenConnection("shop") : q.OpenStatement(db)
    q.ExecuteSQL("select 1 union select 2 union select 3") : Print q.RowCount`;
  expect((await runPage(source, { config: { basic: { databases: ['shop'] } } })).text).toBe('3\n');
});
