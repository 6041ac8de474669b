// The commands of the platform, as methods of the page.
import { Builder, awaited } from '../../../../ir/builder.js';
import type { Call, Expr } from '../../../../ir/nodes.js';
import { HARMLESS } from '../../../../runtime/plain/bee/harmless.js';
import { bee } from '../../../bee.generated.js';
import { callOf } from '../model/markers.js';
import { optionsOf } from '../model/variables.js';
import { Obstacle } from '../obstacles.js';
import { databaseCommand } from './database.js';
import { attributeText } from './trusted.js';
import { type Writer, onPage } from './writer.js';

/** These reach the page's variables by name. */
const NAMING_OPTIONS = /^(showvar|highlight|hlbegin|hlend)$/;

/** Nothing, if the call is not a command. */
export function commandOf(call: Call, writer: Writer): Expr | undefined {
  const at = new Builder(call.span);
  const { callee, args } = call;
  const run = (...given: readonly Expr[]): Expr => {
    const applied = onPage(
      at,
      callee.name,
      given,
      callee.effects.filter((effect) => effect !== 'async' && effect !== 'sets'),
    );
    return callee.effects.includes('async') ? awaited(applied) : applied;
  };
  if (callee === bee.database) return databaseCommand(call, writer);
  if (callee === bee.openStore && args[0]?.kind === 'Literal' && args[0].value) throw new Obstacle('system', call);
  if (callOf(call, bee.exit, bee.logout, bee.openSession, bee.openStore)) return run();
  if (!callOf(call, bee.login, bee.mailto, bee.text, bee.upload, bee.sleep)) return undefined;
  const options = optionsOf(call);
  if ([...options.keys()].some((name) => NAMING_OPTIONS.test(name))) throw new Obstacle('command', call);
  const textOf = (name: string): Expr =>
    attributeText(options.get(name) as Expr, HARMLESS[callee.name]?.[name], 'trusted', writer);
  const hasSubject = callOf(call, bee.text, bee.upload, bee.sleep) !== undefined;
  const names = [...options.keys()].filter(
    (name) => name !== callee.name || (callee === bee.mailto && !options.has('to')),
  );
  const fields = at.fields(names.map((name) => [name === 'mailto' ? 'to' : name, textOf(name)]));
  return run(
    ...(hasSubject ? [textOf(callee.name)] : []),
    ...(names.length > 0 || callee === bee.mailto ? [fields] : []),
  );
}
