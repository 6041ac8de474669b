import { expect, test } from 'vitest';
import { formOf, openApp } from './support.js';

const traced = (field, events) =>
  events.map((event) => `Sub ${field}_${event}()\nPrint "${field}.${event} ";\nEnd Sub`);
const EDITS = ['GotFocus', 'Change', 'LostFocus'];

test('values are stored first, then each changed field has its events, and last the button', async () => {
  const { user } = await openApp({
    'f.form.json': formOf({ a: 'text', b: 'number', c: 'checkbox', go: 'button', other: 'button' }),
    'f.bas': [...traced('a', EDITS), ...traced('c', ['Change'])].join('\n'),
    'f.b.bas': 'Sub Change()\nPrint "b="; b; c; " ";\ngo.Protected = b = 13\nEnd Sub',
    'f.go.bas': 'Sub Click()\nPrint "go";\nEnd Sub',
    'f.other.bas': 'Sub Click()\na = "set" : f.go.Click : a.SetFocus\nEnd Sub',
  });
  expect((await user.get('/app.bas')).focus).toBe('a');
  expect(await user.click('go', { c: '1', b: '2.50', a: 'x' })).toMatchObject({
    printed: 'a.GotFocus a.Change a.LostFocus b=2.5-1 c.Change go',
    values: { a: 'x', b: '2.5', c: '1' },
    focus: 'go',
  });
  expect((await user.click('go', { b: '2.500' })).printed).toBe('go');
  expect((await user.click('go', { b: '13', c: '' })).printed).toBe('b=130 c.Change ');
  expect(await user.click('other')).toMatchObject({ printed: 'goa.GotFocus ', focus: 'a', values: { a: 'set' } });
});

test('each type of field, and what a page cannot show of its value', async () => {
  const { user } = await openApp({
    'f.form.json': formOf({
      memo: { type: 'memo', value: '\né' },
      when: { type: 'date', value: '0950-03-04' },
      third: 'number',
      pick: { type: 'list', choices: 'a;b=10;c', value: 11 },
      word: { type: 'combo', choices: 'x;<y>' },
      secret: { type: 'text', hidden: true, value: 'kept' },
      fixed: { type: 'checkbox', protected: true, value: true },
      note: { type: 'label', label: '<i>' },
      go: 'button',
    }),
    'f.bas': `Sub Load()\nthird = 1 / 3 : note = "<b>&"\nEnd Sub
      Sub go_Click()\nPrint Len(memo); "|"; when; "|"; third = 1 / 3; "|"; pick; pick.Text; "|"; word; "|"; secret; fixed\nEnd Sub`,
  });
  const first = await user.get('/app.bas');
  expect(first.values).toMatchObject({ memo: '\né', when: '0950-03-04', third: '0.333333333333333', pick: '11' });
  expect([first.values.secret, first.controls.fixed.disabled, first.labels.note]).toEqual([undefined, '', '<b>&']);
  expect(first.html).not.toMatch(/<[biy]>|kept/);
  const unchanged = await user.click('go', { memo: '\r\né', secret: 'x', fixed: '', note: 'x', word: '"><y>' });
  expect(unchanged.printed).toBe('3|3/4/950|-1|11c|"><y>|kept-1\n');
  expect(unchanged.html).not.toContain('<y>');

  const refused = await user.click('go', { when: '31/31', third: '1e999', pick: '1', word: 'typed' });
  expect(refused).toMatchObject({ status: 200, printed: '', focus: 'when', values: { when: '31/31', word: 'typed' } });
  expect(Object.keys(refused.controls).filter((name) => refused.controls[name]['aria-invalid'])).toEqual([
    'when',
    'third',
    'pick',
  ]);
  expect((await user.click('go', { when: '', third: ' ', pick: '0' })).printed).toBe(
    '3|12:00:00 AM|0|0a|typed|kept-1\n',
  );
});

test('a list keeps its chosen number while it can', async () => {
  const { user } = await openApp({
    'f.form.json': formOf({ l: 'list', late: { type: 'list', value: 7 } }),
    'f.bas': `Sub Say()\nPrint l; ":"; l.Text; ":"; l.List\nEnd Sub
      Sub Load()
      Call Say : l.AddItem("a") : l.AddItem "b=5" : l.AddItem("a") : Say
      l = 6 : Say : l.RemoveItem("a") : l.RemoveItem("none") : Say
      l.List = "z=1;y=6" : Say : l.RemoveItem("y") : l.AddItem("y=6") : Say
      l.Text = "y" : Say : l = 99 : Say
      late.List = "p=1" : late.AddItem("q=7") : Print late.Text
      End Sub`,
  });
  expect((await user.get('/app.bas')).printed.split('\n')).toEqual([
    '-1::',
    '0:a:a;b=5;a',
    '6:a:a;b=5;a',
    '6:a:b=5;a',
    '6:y:z=1;y=6',
    '1:z:z=1;y=6',
    '6:y:z=1;y=6',
    '1:z:z=1;y=6',
    'q',
    '',
  ]);
});

test('forms are loaded at first use, and the one that was shown last is the page', async () => {
  const { user } = await openApp({
    'f.form.json': formOf({ open: 'button', peek: 'button', stop: 'button' }, { title: 'First' }),
    'f.bas': `Sub open_Click()\ng.Show : Print "on";\nEnd Sub\nSub peek_Click()\nPrint g.n; : never.Show\nEnd Sub
      Sub stop_Click()\nEnd\nEnd Sub\nSub Unload()\nPrint "no";\nEnd Sub`,
    'g.form.json': formOf({ n: { type: 'number', value: 1 }, away: 'button', close: 'button' }),
    'g.bas': `Sub Load()\nPrint "load "; : Load g : Me.Title = "Second"\nEnd Sub\nSub Unload()\nPrint "unload"; n; : Unload Me\nEnd Sub
      Sub away_Click()\ng.Hide\nEnd Sub\nSub close_Click()\nUnload "G"\nEnd Sub`,
    'never.form.json': formOf({}),
    'never.bas': 'Sub Load()\nUnload never\nEnd Sub',
  });
  await user.get('/app.bas');
  expect(await user.click('open')).toMatchObject({ title: 'Second', printed: 'load on' });
  expect(await user.click('away', { n: '5' })).toMatchObject({ title: 'First' });
  expect(await user.click('peek')).toMatchObject({ title: 'First', printed: '5' });
  await user.click('open');
  expect(await user.click('close')).toMatchObject({ title: 'First', printed: 'unload5' });
  const last = await user.click('peek');
  expect(last.printed).toBe('load 1');
  expect(await user.click('stop')).toMatchObject({ status: 200, title: 'The application has ended', printed: '' });
  expect((await user.post({}, { page: last })).status).toBe(410);
});

test('a bound table is read, changed and walked to its end', async () => {
  const { user } = await openApp(
    {
      'app.project.json': '{ "connections": { "Db": { "datasource": "d", "establish": "manual" } } }',
      'app.bas': `Sub Run(sql As String)\nDim q As DBStatement\nq.OpenStatement(Db) : q.ExecuteSQL(sql)\nEnd Sub
        Sub Main()
        Db.OpenConnection
        Run("create table ""order"" (id integer primary key, who text, paid integer, seen date, extra text default 'd')")
        f.Show
        End Sub`,
      'f.form.json': formOf(
        {
          who: { type: 'text', column: 'T.WHO' },
          paid: { type: 'checkbox', column: 'T.paid' },
          seen: { type: 'date', column: 't.seen' },
          ...Object.fromEntries(['add', 'walk', 'race', 'drop'].map((name) => [name, 'button'])),
        },
        { tables: { T: { connection: 'db', table: 'order', key: 'id' } } },
      ),
      'f.bas': `Sub Load()\nOn Error Resume Next\nT.Update : Print Err; T.EOF; T.RowCount\nEnd Sub
        Sub add_Click()
        T.AddNew : who = "O'é" : paid = 5 : T.Update : Print T.Column("id"); T.Column("extra");
        T.AddNew : Print "["; who; T.Column("extra"); "]"; : T.Column("id").Data = 9 : T.Column("seen") = #2/3/2001# : T.Update
        End Sub
        Sub walk_Click()
        T.MoveFirst
        Do Until f.T.EOF : Print T.Column(1); ","; who; ","; T.Column("paid"); paid; ","; T.Column("seen"); "|"; : T.MoveNext : Loop
        End Sub
        Sub race_Click()
        Run("update ""order"" set who = 'other'") : T.Update : Print who; paid; T.Column(1);
        Run("delete from ""order"" where id = 9") : paid = FALSE
        On Error Resume Next\nT.Update : Print " "; Err; " "; T.RowCount;
        End Sub
        Sub drop_Click()\nT.Delete : T.Refresh : Print T.RowCount; T.BOF; "["; who; "]";\nEnd Sub`,
    },
    { config: { basic: { databases: ['d'] } } },
  );
  expect((await user.get('/app.bas')).printed).toBe('3021-10\n');
  expect(await user.click('add')).toMatchObject({ printed: '1d[]', values: { seen: '2001-02-03' } });
  expect((await user.click('walk', { who: 'dropped' })).printed).toBe("1,O'é,1-1,|9,,00,2/3/2001|");
  expect((await user.click('race', { paid: '1' })).printed).toBe('other-19 3021 1');
  expect((await user.click('drop')).printed).toBe('0-1[]');
});

test('RunApp starts another form application, or adds what a program prints', async () => {
  const { user } = await openApp({
    'f.form.json': formOf({ say: 'button', open: 'button' }),
    'f.bas': `Sub say_Click()\nRunApp("report", "<x>") : MsgBox("Sure?")\nEnd Sub\nSub open_Click()\nRunApp("second", "hi")\nEnd Sub`,
    'report.bas': 'Print StartupString;',
    'second.bas': 'Sub Main()\ng.Show\nEnd Sub',
    'g.form.json': formOf({ go: 'button' }),
    'g.go.bas': 'Sub Click()\nPrint StartupString;\nEnd Sub',
  });
  await user.get('/app.bas');
  expect((await user.click('say')).printed).toBe('');
  expect(await user.answer('ok')).toMatchObject({ title: 'f', printed: '<x>' });
  expect((await user.click('open')).title).toBe('g');
  expect(await user.click('go')).toMatchObject({ title: 'g', printed: 'hi' });
});

test('a program that shows nothing is a page as before, and a site can have styles of its own', async () => {
  const { user } = await openApp({
    'app.bas': 'Sub Main()\nIf StartupString = "" Then Print "<p>"; Else f.Show\nEnd Sub',
    'f.form.json': formOf({ a: 'text', go: 'button' }),
    'f.go.bas': 'Sub Click()\nPrint StartupString; "|"; a;\nEnd Sub',
    'forms.css': 'body {}',
  });
  expect((await user.get('/app.bas')).html).toBe('<p>');
  const { html } = await user.get('/app.bas?a=1&_click=go');
  expect([html.includes('<link rel="stylesheet" href="forms.css">'), html.includes('<style')]).toEqual([true, false]);
  user.page.values = { _state: user.page.values._state };
  expect((await user.click('go')).printed).toBe('a=1&_click=go|');
});
