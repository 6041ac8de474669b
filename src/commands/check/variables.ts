import { suggest } from '../../frontends/index.js';
import type { Module, Node } from '../../ir/nodes.js';
import { plainNameOf } from '../../ir/walk-dynamic.js';
import { childrenOf } from '../../ir/walk.js';
import { lowerAscii } from '../../text/bytes.js';
import type { Report } from '../../runtime/core/problem.js';
import { type Survey, nodesOf } from '../../project/survey/survey.js';
import { reportAt } from './finding.js';
import { groupBy } from './group-by.js';
import { unescapedInput, unsetVariable } from './problems.js';

/** Each compares a name with all that are set. */
const MAX_SUGGESTIONS = 100;
const FROM_VISITOR =
  /^(query_string(_unescaped)?|document_(args|path_info)|request_uri|path_info|the_request|args|request|(http|arg|cookie)_\w+)$/i;
const ESCAPES = /^(echo|escapeHtml|escapeUrl|escapeForm|toBase64|urlescape|length|indexof|flastmod|fsize)$/i;
const BEE_INPUT = /\$?\{((?:form%|cookie%|sys%(?:form|cookie))[^{}|=]*)((?:\|[^{}]*)?)\}/g;
const BEE_ESCAPES = /\b(htmldisp|htmlstrip|urlencode|round|formatnum|isset|strlen|md5)\b/i;
const BEE_PRINTS = /(?:\bdisplay|<bee\s+value\s*=)\s*["']?[^"';]*$/i;
const BEE_READ = /\$\{([a-z_]\w*)(?=[|:}])/gi;

/** Variables that no file of the site sets. One that only some pages set is taken as meant. */
export function findUnsetVariables(site: Survey): Report[] {
  const nodes = modulesIn(site, 'ssi').flatMap(nodesOf);
  const set = new Set(site.project.settings.variables.map(([name]) => lowerAscii(name)));
  for (const node of nodes) {
    if (node.kind === 'SetVariable') set.add(lowerAscii(plainNameOf(node)));
    // A named group of a pattern sets a variable in nginx.
    for (const [, name = ''] of node.kind === 'Call' && node.callee.name.startsWith('capture')
      ? textOf(node).matchAll(/\(\?P?<(\w+)>/g)
      : [])
      set.add(lowerAscii(name));
  }
  const computed = nodes.flatMap((node) =>
    node.kind === 'Call' && node.callee.name === 'setVariable' && node.args[0] ? [node.args[0]] : [],
  );
  const maySet = (name: string): boolean =>
    computed.some((each) =>
      (each.kind === 'Concat' ? each.parts : [each]).every(
        (part) => part.kind !== 'Literal' || name.includes(lowerAscii(String(part.value))),
      ),
    );
  const reads = groupBy(
    nodes.filter((node) => node.kind === 'GetVariable'),
    (node) => lowerAscii(plainNameOf(node)),
  );
  const unset = [...reads].filter(([key]) => !set.has(key) && !maySet(key));
  const inSsi = unset.flatMap(([, all], index) => {
    const places = new Set(all.map(({ span }) => `${span.source.path}:${span.start}`)).size;
    const similarTo = (name: string): string | undefined => (index < MAX_SUGGESTIONS ? suggest(name, set) : undefined);
    return all
      .slice(0, 1)
      .map((node) => reportAt(node.span, unsetVariable(plainNameOf(node), places, similarTo(plainNameOf(node)))));
  });

  // BEE can set a variable in many ways, but all of them name it outside a plain reference.
  const sources = modulesIn(site, 'bee').map(({ source }) => source);
  const named = new Set(sources.flatMap(({ text }) => text.replace(/\{[a-z_]\w*(?=[|}])/gi, '').match(/\w+/g) ?? []));
  const inBee = sources.flatMap((source) =>
    [...source.text.matchAll(BEE_READ)]
      .filter(([, name = '']) => !named.has(name) && !set.has(lowerAscii(name)) && !/^(foreach|for|result)$/.test(name))
      .map(({ 0: whole, 1: name = '', index }) =>
        reportAt(source.span(index, index + whole.length), unsetVariable(name, 1, undefined)),
      ),
  );
  return [...inSsi, ...inBee];
}

export function findUnescapedInput(site: Survey): Report[] {
  const nodes = modulesIn(site, 'ssi').flatMap(nodesOf);
  const stores = nodes.filter((node) => node.kind === 'SetVariable');
  const tainted = new Set<string>();
  /** nginx's `encoding` lasts to the end of its file, in a local. */
  let isEncodingOff = false;

  function sourceOf(node: Node): string | undefined {
    if (node.kind === 'GetVariable') return tainted.has(lowerAscii(plainNameOf(node))) ? plainNameOf(node) : undefined;
    if (node.kind === 'Choice') return sourceOf(node.whenTrue) ?? sourceOf(node.whenFalse);
    if (node.kind === 'Call') {
      const {
        callee,
        args: [first, second],
      } = node;
      const isEncoded =
        callee.name === 'encode' && (second?.kind === 'Literal' ? second.value !== 'none' : !isEncodingOff);
      if (ESCAPES.test(callee.name) || isEncoded) return undefined;
      const name = first?.kind === 'Literal' ? String(first.value) : '';
      if (callee.effects.includes('request') && (FROM_VISITOR.test(name) || tainted.has(lowerAscii(name)))) return name;
    }
    return childrenOf(node).map(sourceOf).find(Boolean);
  }

  for (let known = -1; known < tainted.size;) {
    known = tainted.size;
    for (const store of stores) if (sourceOf(store.value)) tainted.add(lowerAscii(plainNameOf(store)));
  }
  const reports: Report[] = [];
  for (const node of nodes) {
    if (
      (node.kind === 'Assign' || node.kind === 'Declare') &&
      node.name === 'encoding' &&
      node.value.kind === 'Literal'
    )
      isEncodingOff = node.value.value === 'none';
    if (node.kind !== 'Write') continue;
    for (const part of node.value.kind === 'Concat' ? node.value.parts : [node.value]) {
      const source = sourceOf(part);
      if (source) reports.push(reportAt(part.span, unescapedInput(source)));
    }
  }

  for (const { source } of modulesIn(site, 'bee')) {
    const { text } = source;
    for (const { 0: whole, 1: name = '', 2: conversions = '', index } of text.matchAll(BEE_INPUT)) {
      const isPrinted = whole.startsWith('$') || BEE_PRINTS.test(text.slice(Math.max(index - 200, 0), index));
      const later = /^[^;>\n]*\bconv\s*=([^;>\n]*)/.exec(text.slice(index, index + 200))?.[1] ?? '';
      if (isPrinted && !BEE_ESCAPES.test(conversions + later))
        reports.push(reportAt(source.span(index, index + whole.length), unescapedInput(name)));
    }
  }
  return reports;
}

function modulesIn({ templates }: Survey, language: string): Module[] {
  return [...templates.values()].filter((template) => template.language === language).map(({ module }) => module);
}

function textOf({ span }: Node): string {
  return span.source.text.slice(span.start, span.end);
}
