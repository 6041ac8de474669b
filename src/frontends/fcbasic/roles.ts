import { literalText, stemOf } from '../../ir/builder.js';
import type { Builtin } from '../../ir/builtin.js';
import type { Call, Module, Node } from '../../ir/nodes.js';
import type { Program } from '../../ir/program.js';
import { eachNode, proceduresByName } from '../../ir/walk.js';
import { MODES } from '../../runtime/fcbasic/constants.js';
import { fcbasic as f } from '../fcbasic.generated.js';
import type { Role } from '../frontend.js';

const CHANGERS = new Set<Builtin>([f.copyFile, f.sendEmail, f.batchAdmin]);
const QUERY = /^[\s(]*(select|show|describe|explain|with)\b/i;
const CHANGE = /\b(insert|update|delete|replace|create|drop|alter|truncate|merge|call|grant|into)\b/i;

/** What a program can run. */
interface Reach {
  readonly calls: readonly Call[];
  /** Its literals and those of its constants, in any of which a part of its SQL may be. */
  readonly texts: readonly string[];
}

/** Tells programs from the modules that they share, and finds those that a visitor or a crawler must not start. */
export function rolesOf({ modules }: Program): Map<string, Role> {
  const reaches = new Map(Array.from(modules, ([path, module]) => [path, reachOf(module)]));
  const changing = new Set([...reaches].filter(([, reach]) => changes(reach)).map(([path]) => path));
  // A set's iterator also visits what is added on the way.
  for (const target of changing) for (const [path, reach] of reaches) if (mayLaunch(reach, target)) changing.add(path);
  return new Map(
    Array.from(reaches, ([path, { calls }]): [string, Role] => {
      if (calls.some(({ callee }) => callee === f.cannotStart || callee === f.notAPage)) return [path, 'shared'];
      const readsRequest = calls.some(({ callee }) => callee.effects.includes('request'));
      return [path, changing.has(path) && !readsRequest ? 'job' : 'program'];
    }),
  );
}

function reachOf(module: Module): Reach {
  const procedures = proceduresByName(module);
  const [calls, texts] = [[] as Call[], [] as string[]];
  const reached = new Set<readonly Node[] | undefined>([module.main.body, module.constants]);
  for (const code of reached)
    eachNode(code ?? [], (node) => {
      if (node.kind === 'Call') calls.push(node);
      if (node.kind === 'Literal' && typeof node.value === 'string') texts.push(node.value);
      if (node.kind === 'Invoke' || node.kind === 'Reference') reached.add(procedures.get(node.name)?.body);
    });
  return { calls, texts };
}

function changes({ calls, texts }: Reach): boolean {
  const onlyQueries = (sql: readonly string[]): boolean =>
    sql.some((text) => QUERY.test(text)) && !sql.some((text) => CHANGE.test(text));
  return calls.some(({ callee, args: [, second, third] }) => {
    if (callee === f.openFile)
      return third?.kind === 'Local'
        ? third.name !== '$fcRead'
        : third?.kind !== 'Literal' || third.value !== MODES.fcRead;
    if (callee !== f.executeSql || !second) return CHANGERS.has(callee);
    const own = (second.kind === 'Concat' ? second.parts : [second]).flatMap((part) => literalText(part) ?? []);
    return !onlyQueries(own) && !onlyQueries(texts);
  });
}

function mayLaunch({ calls }: Reach, path: string): boolean {
  const stem = stemOf(path).toLowerCase();
  return calls.some(
    ({ callee, args: [name] }) => callee === f.runApp && ((name && literalText(name)) ?? stem).toLowerCase() === stem,
  );
}
