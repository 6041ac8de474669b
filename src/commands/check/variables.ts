import { suggest } from '../../frontends/index.js';
import { accessesOf } from '../../ir/analysis/accesses.js';
import { type TaintRules, findTaintedOutput } from '../../ir/analysis/taint.js';
import { literalText } from '../../ir/builder.js';
import { variableKey } from '../../ir/effects.js';
import type { Node, Place, Variable } from '../../ir/nodes.js';
import { Program } from '../../ir/program.js';
import { eachNode } from '../../ir/walk.js';
import { type Survey, nodesOf } from '../../project/survey/survey.js';
import type { Report } from '../../runtime/core/problem.js';
import { reportAt } from './finding.js';
import { groupBy } from './group-by.js';
import { unescapedInput, unsetVariable } from './problems.js';

/** Each compares a name with all that are set. */
const MAX_SUGGESTIONS = 100;
const FROM_VISITOR =
  /^(query_string(_unescaped)?|document_(args|path_info)|request_uri|path_info|the_request|args|request|(http|arg|cookie)_\w+)$/i;

const SERVER_VARIABLES: TaintRules = {
  sourceOf: (place) => (place.kind === 'Variable' && FROM_VISITOR.test(place.name) ? place.name : undefined),
};

const programs = new WeakMap<Survey, readonly Program[]>();

/** Variables that no file of the site sets. One that only some pages set is taken as meant. */
export function findUnsetVariables(site: Survey): Report[] {
  return programsOf(site).flatMap(({ modules, naming: { keyOf } }) => {
    const set = new Set(site.project.settings.variables.map(([name]) => keyOf({ group: '', name })));
    const [computed, reads] = [new Array<readonly string[]>(), new Array<Variable>()];

    function noteStore(place: Place | undefined): void {
      if (place?.kind === 'Variable') set.add(keyOf(place));
      if (place?.kind !== 'Evaluate') return;
      const [start] = place.parts;
      computed.push(typeof start === 'string' ? [start] : []);
    }

    function note(node: Node): void {
      if (node.kind === 'GetVariable' && node.as !== 'defined' && node.variable.kind === 'Variable')
        reads.push(node.variable);
      else if (node.kind === 'Evaluate' && node.syntax !== 'name' && node.expected) eachNode([node.expected], note);
      else if (node.kind !== 'Evaluate' && node.kind !== 'GetVariable')
        for (const { place } of accessesOf(node)) noteStore(place);
      // A stored macro can assign.
      if (node.kind === 'Literal')
        for (const name of String(node.value).match(/(?<=\{)\w+(?=(:\w*)?(=|\|[-+]))/g) ?? []) set.add(name);
      if (node.kind !== 'Call') return;
      const [name] = node.args;
      if (node.callee.role === 'stores' && name)
        computed.push((name.kind === 'Concat' ? name.parts : [name]).flatMap((part) => literalText(part) ?? []));
      if (node.callee.role === 'captures')
        for (const each of groupNamesIn(node)) set.add(keyOf({ group: '', name: each }));
    }

    for (const module of modules.values()) nodesOf(module).forEach(note);
    const maySet = (key: string): boolean =>
      computed.some((parts) => parts.every((name) => key.includes(keyOf({ group: '', name }))));
    const unset = [
      ...groupBy(
        reads.filter(({ group }) => group === ''),
        keyOf,
      ),
    ].filter(([key]) => !set.has(key) && !maySet(key));
    return unset.flatMap(([, all], index) => {
      const places = new Set(all.map(({ span }) => `${span.source.path}:${span.start}`)).size;
      return all
        .slice(0, 1)
        .map(({ name, span }) =>
          reportAt(span, unsetVariable(name, places, index < MAX_SUGGESTIONS ? suggest(name, set) : undefined)),
        );
    });
  });
}

export function findUnescapedInput(site: Survey): Report[] {
  return programsOf(site).flatMap((program) =>
    Array.from(findTaintedOutput(program, program.naming.taint ?? SERVER_VARIABLES), ([{ span }, source]) =>
      reportAt(span, unescapedInput(source)),
    ),
  );
}

/** The survey has the SSI modules already, with their variables still in them. */
function programsOf(site: Survey): readonly Program[] {
  if (!programs.has(site)) {
    const surveyed = [...site.templates.values()];
    const modules = surveyed.filter(({ language }) => language === 'ssi').map(({ module }) => module);
    const ssi = new Program(modules, { origins: (path) => [{ path }], keyOf: ({ name }) => variableKey(name) });
    programs.set(site, [
      ssi,
      ...(surveyed.some(({ language }) => language === 'bee') ? [site.project.program('bee')] : []),
    ]);
  }
  return programs.get(site) ?? [];
}

function groupNamesIn({ span }: Node): string[] {
  return span.source.text.slice(span.start, span.end).match(/(?<=\(\?P?<)\w+(?=>)/g) ?? [];
}
