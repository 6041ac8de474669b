// What a piece of BEE uses, as far as its text shows.

import { commandKey } from '../../runtime/bee/values/names.js';
import type { Body, Command, Statement } from './syntax/ast.js';
import { parseClause } from './syntax/parse.js';

/** Stands among the names that code calls for one that is computed, and for a method. */
export const ANY = '*';

export interface Survey {
  /** The names of the commands and conversions that it uses, outside the functions that it defines. */
  readonly calls: Set<string>;
  /** Its commands and values, those of its functions included. */
  readonly commands: Command[];
  readonly values: string[];
  readonly functions: { readonly head: Command; readonly calls: ReadonlySet<string> }[];
}

export function surveyOf(statements: readonly Statement[]): Survey {
  const survey: Survey = { calls: new Set(), commands: [], values: [], functions: [] };

  function addValue(value: string, calls: Set<string>): void {
    survey.values.push(value);
    for (const [, name = ''] of value.matchAll(/\|(\w*\{?)/g)) addName(name, calls);
    if (/^\(db\)/i.test(value)) calls.add('database');
  }

  function addName(name: string, calls: Set<string>): void {
    calls.add(name.includes('{') ? ANY : commandKey(name));
  }

  function addCommand(command: Command, calls: Set<string>): void {
    const { name, object, attributes } = command;
    const isMethod = object !== null || attributes.some((each) => each.name === 'this');
    if (!isMethod) survey.commands.push(command);
    calls.add(isMethod || name === '' ? ANY : name);
    if (object !== null) addValue(object, calls);
    for (const attribute of attributes) {
      addValue(attribute.value, calls);
      if (attribute.name === 'conv') addName(attribute.value.replace(/:.*/s, ''), calls);
      const clause =
        name === 'for' && /^(init|step)$/.test(attribute.name) ? parseClause(attribute.value, 0) : undefined;
      if (clause) addAll([clause], calls);
    }
  }

  function addFunction({ head, body }: Body): void {
    const calls = new Set<string>();
    addAll([head, ...body], calls);
    survey.functions.push({ head, calls });
  }

  function addAll(nodes: readonly Statement[], calls: Set<string>): void {
    for (const node of nodes) {
      if (node.kind === 'Body' && node.head.name === 'function') {
        addFunction(node);
        continue;
      }
      if (node.kind === 'Naked') addValue(`{${node.inner}}`, calls);
      if (node.kind === 'Command') addCommand(node, calls);
      if ('head' in node) addCommand(node.head, calls);
      if ('body' in node) addAll(node.body, calls);
      if ('parts' in node) for (const { head, body } of node.parts) addAll([head, ...body], calls);
    }
  }

  addAll(statements, survey.calls);
  return survey;
}
