import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { writeStarters } from '../../../../src/commands/forms/starters.ts';
import { compile } from '../../../../src/index.ts';
import { ssic } from '../../../support/cli.js';
import { siteFolder } from '../../../support/harness.js';
import { runPage } from '../support.js';
import { MAIN, faultsOf, formOf, openApp } from './support.js';

const FORM = formOf({ txt: 'text', lst: 'list', btn: 'button' });
const inMain = (line) => ({ 'app.bas': `Sub Main()\n${line}\nf.Hide\nEnd Sub` });

const FAULTS = {
  'a misspelt method': [inMain('f.Shwo'), ['unknown-field app.bas:2'], 'Did you mean "Show"?'],
  'a misspelt field': [{ 'f.bas': 'Sub Load()\ntxr = ""\nEnd Sub' }, ['unknown-name f.bas:2'], 'Did you mean "txt"?'],
  'a bare field outside its form': [inMain('txt = ""'), ['unknown-name app.bas:2']],
  'a field as a statement': [inMain('f.txt'), ['not-callable app.bas:2']],
  'an attribute as a statement': [inMain('f.txt.Hidden'), ['not-callable app.bas:2']],
  'a local that names a form': [inMain('Dim s As String : s = "F" : Load s : Unload s'), []],
  "a button's value": [inMain('Print f.btn'), ['not-a-value app.bas:2'], 'Its text is btn.Caption.'],
  'an unknown member': [inMain('f.txt.Hiden = TRUE'), ['unsupported-member app.bas:2', 'run-time-error app.bas:2']],
  "another type's member": [inMain('f.txt.AddItem("x")'), ['wrong-field-type app.bas:2', 'run-time-error app.bas:2']],
  'an attribute that is only stored': [inMain('f.txt.Border = 2 : f.txt = f.txt.Border'), ['no-effect app.bas:2']],
  'an event with no procedure': [inMain('f.btn.Click'), ['no-effect app.bas:2']],
  'an event that no browser fires': [{ 'f.lst.bas': 'Sub DblClick()\nEnd Sub' }, ['event-never-fires f.lst.bas:1']],
  'the same, if the code does': [{ ...inMain('f.lst.DoubleClick'), 'f.lst.bas': 'Sub DblClick()\nEnd Sub' }, []],
  "Visual Basic's Form_Load": [{ 'f.bas': 'Sub Form_Load()\nEnd Sub' }, ['event-never-fires f.bas:1']],
  'an event in the wrong file': [{ 'app.bas': `${MAIN}\nSub btn_Click()\nEnd Sub` }, ['event-never-fires app.bas:4']],
  'an event of no field': [{ 'f.bnt.bas': '\nSub Click()\nEnd Sub' }, ['unknown-field f.bnt.bas:2']],
  'an event with arguments': [{ 'f.btn.bas': 'Sub Click(n As Long)\nEnd Sub' }, ['bad-event f.btn.bas:1']],
  'an event twice': [
    { 'f.bas': 'Sub btn_Click()\nEnd Sub', 'f.btn.bas': 'Sub Click()\nEnd Sub' },
    ['bad-event f.btn.bas:1'],
  ],
  'events that cause each other': [
    { ...inMain('f.txt.SetFocus'), 'f.txt.bas': 'Sub GotFocus()\ntxt.SetFocus\nEnd Sub' },
    ['run-time-error f.txt.bas:2'],
  ],
  'bad JSON': [{ 'f.form.json': '{\n"fields": [\n{ name: 1 }]}' }, ['bad-description f.form.json:3']],
  'a misspelt type': [{ 'f.form.json': formOf({ a: 'buton' }) }, ['bad-description f.form.json:5']],
  'a misspelt key': [{ 'f.form.json': formOf({ a: { type: 'text', lable: '' } }) }, ['bad-description f.form.json:6']],
  'fields that do not fit': [
    { 'f.form.json': formOf({ a: { type: 'date', value: 'x' }, A: { type: 'text', choices: '', column: 'T.c' } }) },
    [6, 9, 11, 12].map((line) => `bad-description f.form.json:${line}`),
  ],
  'a table with no connection': [
    { 'f.form.json': formOf({}, { tables: { T: { connection: 'C', table: 't', key: 'k' } } }) },
    ['bad-description f.form.json:4'],
  ],
  'a connection that is not granted': [
    { 'app.project.json': '{ "connections": {\n"C": { "datasource": "d" } } }' },
    ['run-time-error app.project.json:2'],
  ],
};

test.for(Object.entries(FAULTS))('%s', async ([, [files, expected, hint]]) => {
  const faults = await faultsOf({ ...inMain(''), 'f.form.json': FORM, ...files });
  expect([...faults]).toEqual(expected);
  if (hint) expect(faults.diagnostics[0].hint).toBe(hint);
});

test('files as Windows saves them, in any case, with the form in the program itself', async () => {
  const saved = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const { user } = await openApp({
    'app.bas': saved('Sub Main()\nAPP.Show\nEnd Sub\nSub Load()\nTXT = "é"\nEnd Sub'),
    'App.Form.JSON': saved(`// A comment\n${formOf({ txt: { type: 'text', label: 'Café' }, btn: 'button' })}`),
    'APP.BTN.BAS': saved('Sub CLICK()\nPrint txt.Caption; Txt;\nEnd Sub'),
  });
  await user.get('/app.bas');
  expect((await user.click('btn')).printed).toBe('Caféé');
});

test('a program that neither describes nor shows its form says what it cannot do', async () => {
  const { text, faults } = await runPage(
    'Load f\nf.lst.AddItem("x")\nPrint f.who;\nDo Until f.T.EOF\nf.T.MoveNext\nLoop\nf.Shwo',
    { url: '/main.bas?who=Ann' },
  );
  expect(text).toBe('Ann');
  expect(faults).toEqual([
    'no-effect@2',
    'no-effect@4',
    'unsupported-member@5',
    'unsupported-member@7',
    'run-time-error@5',
  ]);
  expect(compile(MAIN, { filename: 'app.bas' }).diagnostics).toMatchObject([{ code: 'basic-no-description' }]);
});

test('ssic forms writes what a program without descriptions runs on, and overwrites nothing', async () => {
  const { user, root, open } = await openApp({
    'app.bas': 'Dim Total As Long\nSub Main()\nfrmAsk.lstSize.AddItem("S") : frmAsk.Show : Load frmOld\nEnd Sub',
    'frmAsk.btnOK.bas': 'Sub Click()\nDim n As Long\nTotal = n + Len(txtFirstName) : btnOK.Caption = Total\nEnd Sub',
    'frmOld.form.json': '{ "id": 8000, "fields": [] }',
  });
  await user.get('/app.bas');
  const guessed = await user.click('btnOK', { txtFirstName: 'Ann' });
  expect(guessed.html).toContain('>3</button>');

  const { status, stderr } = ssic('forms', join(root, 'app.bas'), '--styles');
  expect([status, stderr.match(/^(Wrote|Kept) \S+\/\S+/gm).map((line) => line.replace(`${root}/`, ''))]).toEqual([
    0,
    ['Wrote frmAsk.form.json,', 'Kept frmOld.form.json,', 'Wrote forms.css.'],
  ]);
  expect(readFileSync(join(root, 'frmAsk.form.json'), 'utf8')).toBe(`{
  "id": 8001,
  "title": "Ask",
  "fields": [
    { "id": 1000, "name": "lstSize", "type": "list", "label": "Size" },
    { "id": 1001, "name": "txtFirstName", "type": "text", "label": "First name" },
    { "id": 1002, "name": "btnOK", "type": "button", "label": "OK" }
  ]
}
`);
  expect((await (await open()).render('/app.bas')).diagnostics).toEqual([]);
  expect(writeStarters(join(root, 'app.bas'), { styles: true }).files.filter(({ isWritten }) => isWritten)).toEqual([]);

  const broken = siteFolder({ 'app.bas': 'Sub Main()\nf.Show\nf.x = (\nEnd Sub' });
  expect(writeStarters(join(broken, 'app.bas'), {})).toMatchObject({ diagnostics: [{ code: 'basic-syntax' }] });
  expect(readdirSync(broken)).toEqual(['app.bas']);
});

test('check counts the files of an application as parts of its one page', () => {
  const { status, stdout } = ssic('check', 'examples/tool-library', '--strict');
  expect([status, stdout]).toEqual([0, expect.stringContaining('1 page: 0 static and 1 dynamic. 4 fragments')]);
});

test('ssic run says how to serve a form program', () => {
  const { status, stderr } = ssic('run', 'examples/tool-library/app.bas');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/need a browser[^]*ssic serve.*\/app\.bas/)]);
});

test.for(['form', 'project'])('the JSON Schema of a %s takes the example, and no unknown key', (kind) => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(
    JSON.parse(readFileSync(`dist/${kind}.schema.json`, 'utf8')),
  );
  const example = JSON.parse(
    readFileSync(`examples/tool-library/${kind === 'form' ? 'frmTools' : 'app'}.${kind}.json`, 'utf8'),
  );
  expect([validate(example), validate({ ...example, other: 1 })]).toEqual([true, false]);
});
