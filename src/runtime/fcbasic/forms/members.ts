// The members of forms, fields and tables, as compiled code calls them. Those that can run an event procedure have the
// effect `sets`, since that can change any variable.
import type { PageContext } from '../../core/page.js';
import { type Column, column } from '../database/columns.js';
import { isPastEnd, rowCount } from '../database/statement.js';
import { checkLength } from '../program/limits.js';
import type { Dynamic } from '../values/dynamic.js';
import { applicationOf } from './application.js';
import type { FieldEvent } from './definition.js';
import type { Field, Flag } from './field.js';
import type { Form } from './form.js';
import { withoutEntry } from './lists.js';
import type { Move, Table } from './table.js';

/**
 * A form, which is loaded first if need be.
 * @builtin sets acts writes throws async
 */
export async function useForm(page: PageContext, name: string, place: string): Promise<Form> {
  const form = applicationOf(page, place).form(name, place);
  await form.load(place);
  return form;
}

/**
 * `Unload`.
 * @builtin sets acts writes throws async
 */
export function discardForm(page: PageContext, name: string, place: string): Promise<void> {
  return applicationOf(page, place).form(name, place).unload(place);
}

/**
 * `Show` puts the form in front of the others, and does not wait. `Hide` takes it away, and keeps its values.
 * @builtin acts
 * @signature Form.Show
 * @signature Form.Hide
 * @basis `Show` is documented; `Hide` is inferred
 */
export function displayForm(form: Form, member: 'Show' | 'Hide'): void {
  if (member === 'Show') form.show();
  else form.hide();
}

/**
 * The heading of its page.
 * @builtin state
 * @signature Form.Title As String
 * @basis documented
 */
export function formTitle(form: Form): string {
  return form.title;
}

/**
 * @builtin acts
 * @signature Form.Title = String
 */
export function setFormTitle(form: Form, title: string): void {
  form.title = title;
}

/** @builtin state throws */
export function fieldOf(form: Form, name: string, place: string): Field {
  return form.part(form.fields, name, place);
}

/** @builtin state throws */
export function tableOf(form: Form, name: string, place: string): Table {
  return form.part(form.tables, name, place);
}

/**
 * The value of a number, a date or a list.
 * @builtin state
 */
export function fieldNumber(field: Field): number {
  return Number(field.value);
}

/** @builtin state */
export function fieldString(field: Field): string {
  return String(field.value);
}

/** @builtin state */
export function isChecked(field: Field): boolean {
  return field.value !== 0;
}

/** @builtin acts */
export function setChecked(field: Field, value: number): void {
  field.value = value;
}

/** @builtin acts */
export function setFieldValue(field: Field, value: string | number): void {
  field.value = value;
}

/**
 * `Caption` is the field's label, or a button's text. `List` is the entries of a list or a combo, joined by `;`. `Text`
 * is the value as a text, and for a list the label of the chosen entry.
 * @builtin state
 * @signature Field.Caption As String
 * @signature Field.List As String
 * @signature Field.Text As String
 * @basis `Caption` and `List` are documented; `Text` is ours
 */
export function fieldText(field: Field, member: 'Caption' | 'List' | 'Text'): string {
  return member === 'Text' ? field.text : member === 'List' ? field.state.list : field.state.caption;
}

/**
 * @builtin acts throws
 * @signature Field.Caption = String
 * @signature Field.List = String
 * @signature Field.Text = String
 */
export function setFieldText(field: Field, member: 'Caption' | 'List' | 'Text', text: string, place: string): void {
  if (member === 'Text') field.setText(text, place);
  else if (member === 'List') field.setList(text);
  else field.state.caption = text;
}

/**
 * `Hidden` leaves the field out of the page. `Protected` stops the user's edits and clicks, but not the program's. The
 * others style its text.
 * @builtin state
 * @signature Field.Hidden As Boolean
 * @signature Field.Protected As Boolean
 * @signature Field.Bold As Boolean
 * @signature Field.Italic As Boolean
 * @signature Field.Underline As Boolean
 * @basis documented; `Italic` and `Underline` are guesses
 */
export function fieldFlag(field: Field, member: Flag): boolean {
  return field.state.flags[member] === true;
}

/**
 * @builtin acts
 * @signature Field.Hidden = Long
 * @signature Field.Protected = Long
 * @signature Field.Bold = Long
 * @signature Field.Italic = Long
 * @signature Field.Underline = Long
 */
export function setFieldFlag(field: Field, member: Flag, value: number): void {
  field.state.flags[member] = value !== 0;
}

/**
 * These keep what is stored in them, and have no effect on the page. The compiler warns where one is assigned.
 * @builtin state
 * @signature Field.Border As Long
 * @signature Field.Color As Long
 * @signature Field.BackColor As Long
 * @signature Field.FontSize As Long
 * @signature Field.SelStart As Long
 * @signature Field.SelLength As Long
 * @basis `Border`, `SelStart` and `SelLength` are documented; the others are guesses
 */
export function storedAttribute(field: Field, member: string): number {
  return field.state.stored[member] ?? 0;
}

/**
 * @builtin acts
 * @signature Field.Border = Long
 * @signature Field.Color = Long
 * @signature Field.BackColor = Long
 * @signature Field.FontSize = Long
 * @signature Field.SelStart = Long
 * @signature Field.SelLength = Long
 */
export function storeAttribute(field: Field, member: string, value: number): void {
  field.state.stored[member] = value;
}

/**
 * Adds an entry at the end of `List`, or removes the first that has this label, if there is one.
 * @builtin acts throws
 * @signature Field.AddItem(entry As String)
 * @signature Field.RemoveItem(label As String)
 * @basis the names are documented; the rest is inferred
 */
export function changeList(field: Field, member: 'AddItem' | 'RemoveItem', text: string, place: string): void {
  if (member === 'RemoveItem') return field.setList(withoutEntry(field.state.list, text));
  checkLength(field.form.page, field.state.list.length + text.length + 1, place);
  field.addEntry(text);
}

/**
 * Runs the field's `GotFocus`, and gives it the focus on the next page.
 * @builtin sets acts writes throws async
 * @signature Field.SetFocus
 * @basis documented
 */
export function setFocus(field: Field, place: string): Promise<void> {
  field.form.application.focus = field;
  return field.fire('GotFocus', place);
}

/**
 * Runs that event procedure of the field. `DblClick` is another spelling of `DoubleClick`.
 * @builtin sets acts writes throws async
 * @signature Field.Click
 * @signature Field.DoubleClick
 * @signature Field.Change
 * @signature Field.GotFocus
 * @signature Field.LostFocus
 * @basis the events are documented; calling them is inferred
 */
export function fireEvent(field: Field, member: FieldEvent, place: string): Promise<void> {
  return field.fire(member, place);
}

/**
 * As those of a `DBStatement`. Each also fills the bound fields, and so discards what `Update` has not stored.
 * @builtin acts throws
 * @signature Table.MoveFirst
 * @signature Table.MoveNext
 * @signature Table.MovePrev
 * @signature Table.MoveLast
 * @basis inferred
 */
export function moveTable(table: Table, member: Move, place: string): void {
  table.move(member, place);
}

/**
 * As those of a `DBStatement`.
 * @builtin state throws
 * @signature Table.BOF As Boolean
 * @signature Table.EOF As Boolean
 * @basis inferred
 */
export function isTablePastEnd({ state }: Table, member: 'BOF' | 'EOF', place: string): boolean {
  return isPastEnd(state.statement, member, place);
}

/**
 * How many rows it had when it was last read.
 * @builtin state throws
 * @signature Table.RowCount As Long
 * @basis inferred
 */
export function tableRowCount({ state }: Table, place: string): number {
  return rowCount(state.statement, place);
}

/**
 * A column of the current row, by its name or by its number from 1.
 * @builtin state throws
 * @signature Table.Column(which As Value) As Column
 * @basis documented
 */
export function tableColumn({ form, state }: Table, which: Dynamic, place: string): Column {
  return column(form.page, state.statement, which, place);
}

/**
 * Blanks the bound fields for a new row, which `Update` inserts.
 * @builtin acts throws
 * @signature Table.AddNew
 * @basis a guess
 */
export function addRow(table: Table, place: string): void {
  table.addNew(place);
}

/**
 * `Update` stores the current or the new row, and stands on it. `Delete` removes the current row, and stands on the next,
 * or else the last. `Refresh` reads the table again, and stands on its first row.
 * @builtin acts throws async
 * @signature Table.Update
 * @signature Table.Delete
 * @signature Table.Refresh
 * @basis guesses
 */
export function changeTable(table: Table, member: 'Update' | 'Delete' | 'Refresh', place: string): Promise<void> {
  return member === 'Update' ? table.update(place) : member === 'Delete' ? table.delete(place) : table.refresh(place);
}
