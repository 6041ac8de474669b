import { cpSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { migrate, openSite } from '../../src/index.ts';
import { formOf } from '../frontends/fcbasic/forms/support.js';
import { Visitor, playSteps } from '../support/forms.js';
import { scratch, siteFolder } from '../support/harness.js';
import { openMigrated } from '../support/migrated.js';

const EXAMPLE = 'examples/tool-library';

/** Two programs share a form. It has each kind of variable, and code that unloads forms under its own feet. */
const CORNERS = {
  'ssic.config.json': '{ "basic": { "databases": ["d"], "files": "files" } }',
  'app.project.json': '{ "connections": { "Db": { "datasource": "d" } } }',
  'app.bas': `Dim Q As DBStatement
    Sub Main()
    Q.OpenStatement(Db) : Q.ExecuteSQL("select 'é' union select 'ü'") : MsgBox("First") : Q.MoveNext
    f.word = Q.Column(1) : f.Show
    End Sub`,
  'twin.bas': 'Sub Main()\nf.Title = "Twin" : f.Show\nEnd Sub',
  'f.form.json': formOf(
    {
      word: { type: 'combo', label: 'Café 100%', choices: 'é;b' },
      tick: { type: 'checkbox', value: 1 },
      when: { type: 'date', value: '2003-04-01' },
      ...Object.fromEntries(['keep', 'juggle', 'fail', 'close'].map((name) => [name, 'button'])),
    },
    { title: 'Ünïcode' },
  ),
  'f.bas': `Type Row\nPrice As Currency\nTags(2) As String\nEnd Type
    Dim Rows() As Row, Sums(2) As Currency, Log As File, Mail As Email, Count As Long
    Sub keep_Click()
    Count = Count + 1 : ReDim Preserve Rows(Count) : Rows(Count - 1).Price = Count / 8 : Rows(0).Tags(1) = word
    Sums(1) = Sums(1) + Rows(Count - 1).Price : Mail.Subject = Mail.Subject & word : Log.OpenFile("x", fcAppend)
    MsgBox("Kept " & Count, fcOKCancel) : Log.Write("x")
    Print Count; Rows(0).Tags(1); Sums(1); Mail.Subject; Log.Position; tick; when + 1; word.Caption; Len(word)
    tick = Count : word.Italic = Count : word.RemoveItem("é")
    End Sub
    Sub juggle_Click()
    Dim i As Long, which As String
    For i = 1 To 2
      g.n = g.n + Count : Print g.n; Count : which = "G" : Unload which
    Next
    If Count > 1 Then Load g
    Print 1 + Count + g.n : g.close.Click : Print g.n; g.Title
    End Sub
    Sub fail_Click()
    On Error Goto Oops
    Print g.n : Unload g : Print 1 / (g.n - g.n)
    Exit Sub
    Oops: MsgBox("Error " & Err) : Print g.n : Resume Next
    End Sub
    Sub close_Click()\nUnload Me\nEnd Sub`,
  'g.form.json': formOf({ n: 'number', close: 'button' }),
  'g.bas': 'Sub Load()\nCount = Count + 10 : n = Count\nEnd Sub\nSub close_Click()\nUnload g\nEnd Sub',
};

async function walk(user) {
  const pages = [await user.get('/app.bas'), await user.answer('ok')];
  for (const values of [{}, { word: 'ñ', tick: '' }])
    pages.push(await user.click('keep', values), await user.answer('ok'));
  pages.push(await user.click('juggle'), await user.click('fail'), await user.answer('ok'), await user.click('close'));
  pages.push(await user.get('/twin.bas'), await user.click('juggle'));
  return pages.map(({ status, html }) => `${status} ${html.replace(/[\da-f]{32}/, '')}`);
}

test('form applications migrate to the plain form, and do what they did', async () => {
  const root = siteFolder({});
  const outDir = join(scratch(), 'project');
  cpSync(EXAMPLE, root, { recursive: true });
  cpSync('fixtures/forms/order-desk', join(root, 'desk'), {
    recursive: true,
    filter: (path) => !/config|steps/.test(path),
  });
  cpSync(siteFolder(CORNERS), join(root, 'corners'), { recursive: true, filter: (path) => !/config/.test(path) });
  cpSync(siteFolder({ 'ssic.config.json': CORNERS['ssic.config.json'].replace('"d"', '"*"') }), root, {
    recursive: true,
  });
  const requests = ['/app.bas', { url: '/app.bas', body: '_click=btnLend' }, { url: '/app.bas', body: '_answer=ok' }];
  expect(await migrate(root, { outDir, requests })).toMatchObject({ tasks: [], fallbacks: [], differing: [] });

  const read = (name) => readFileSync(join(outDir, name), 'utf8');
  const goldens = readdirSync(join(outDir, 'golden'), { recursive: true }).filter((name) => /\.\w+$/.test(name));
  expect(goldens.map((name) => read(`golden/${name}`)).join()).toMatch(/Who is borrowing it\?[^]*\[masked\]\.2/);
  expect(read('src/pages/frmLend.form.ts')).toContain(
    "btnLend: { type: 'button', label: 'Lend', onClick: btnLend_Click }",
  );
  expect(read('src/pages/frmTools.bas.ts')).toContain("txtLentTo.hidden = txtLentTo.value === '';");

  const sites = [await openMigrated(outDir), await openMigrated(outDir), await openSite(root, { dataDir: scratch() })];
  onTestFinished(() => Promise.all(sites.map((site) => site.close())));
  const [replicas, original] = [sites.slice(0, 2), sites[2]];
  const within = (folder, own) =>
    new Visitor(
      [own].flat().map((site) => ({
        fetch: (request) => site.fetch(new Request(request.url.replace('localhost/', `localhost/${folder}`), request)),
      })),
    );
  expect(await playSteps('fixtures/forms/tool-library', within('', replicas))).toEqual([]);
  expect(await playSteps('fixtures/forms/order-desk', within('desk/', replicas))).toEqual([]);
  const expected = await walk(within('corners/', original));
  expect(expected.join()).toMatch(/2ñ0\.375üñ204\/2\/2003Café 100%2[^]*Error 11/);
  expect(await walk(within('corners/', replicas))).toEqual(expected);
});
