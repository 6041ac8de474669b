// How the members of forms, fields and tables are spelt with `ssic/basic`.
import { type Builder, literalText } from '../../../../ir/builder.js';
import type { Expr } from '../../../../ir/nodes.js';
import { toUnicode } from '../../../../text/bytes.js';
import { percentDecode } from '../../../../text/urls.js';
import { asTest } from '../booleans.js';
import { APP, ENTRY, numberIn } from '../site.js';

type Spelling = (at: Builder, ...args: Expr[]) => Expr;

const form = (at: Builder, which: Expr | undefined): Expr => at.method(at.local(APP), 'form', [which], []);
const camelCase = (member: Expr | undefined): string =>
  (literalText(member as Expr) ?? '').replace(/^[A-Z]+$|^[A-Z]/, (letters) => letters.toLowerCase());

const part =
  (kind: string): Spelling =>
  (at, owner, name) =>
    at.member(at.member(owner, kind), literalText(name) ?? '');
const value: Spelling = (at, field) => at.member(field, 'value');
const property: Spelling = (at, owner, member) => at.member(owner, camelCase(member));
const setter: Spelling = (at, owner, member, stored) => at.put(at.member(owner, camelCase(member)), stored);
const method: Spelling = (at, owner, member, ...args) => at.method(owner, camelCase(member), args, []);

export const FORM_SPELLINGS: Readonly<Record<string, Spelling>> = {
  describeForm: (at, description) => at.apply(at.reference('describeForm', ENTRY), [description], []),
  descriptionText: (at, escaped) => at.literal(toUnicode(percentDecode(literalText(escaped) ?? ''))),

  loadedForm: form,
  useForm: (at, which) => at.method(form(at, which), 'load', [], []),
  discardForm: (at, which) => at.method(form(at, which), 'unload', [], []),
  displayForm: (at, loading, member) => {
    const owner = loading.kind === 'Apply' && loading.callee.kind === 'Member' ? loading.callee.object : loading;
    return at.method(owner, camelCase(member), [], ['async']);
  },
  formTitle: (at, owner) => at.member(owner, 'title'),
  setFormTitle: (at, owner, title) => at.put(at.member(owner, 'title'), title),
  fieldOf: part('fields'),
  tableOf: part('tables'),

  fieldNumber: value,
  fieldString: value,
  isChecked: value,
  setFieldValue: (at, field, stored) => at.put(at.member(field, 'value'), stored),
  setChecked: (at, field, stored) => at.put(at.member(field, 'value'), isNonZero(at, stored)),
  fieldText: property,
  setFieldText: setter,
  fieldFlag: property,
  setFieldFlag: (at, field, member, stored) => setter(at, field, member, isNonZero(at, stored)),
  storedAttribute: (at, field, member) => at.member(at.member(field, 'stored'), literalText(member) ?? ''),
  storeAttribute: (at, field, member, stored) =>
    at.put(at.member(at.member(field, 'stored'), literalText(member) ?? ''), stored),
  changeList: method,
  setFocus: (at, field) => at.method(field, 'setFocus', [], []),
  fireEvent: (at, field, event) => at.method(field, 'fire', [event], []),

  moveTable: method,
  changeTable: method,
  isTablePastEnd: property,
  tableRowCount: (at, table) => at.member(table, 'rowCount'),
  tableColumn: (at, table, which) => at.method(table, 'column', [which], []),
  addRow: (at, table) => at.method(table, 'addNew', [], []),
};

function isNonZero(at: Builder, number: Expr): Expr {
  if (number.kind === 'Literal') return at.literal(numberIn(number) !== 0);
  const test = asTest(number);
  return test.kind === 'Binary' && test.left === number ? at.binary(number, '!==', 0) : test;
}
