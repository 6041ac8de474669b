import { literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Block, Expr } from '../../../ir/nodes.js';
import { bee } from '../../bee.generated.js';
import type { Command } from '../syntax/ast.js';
import { lowerOption, lowerValue } from './attributes.js';
import type { Context } from './context.js';
import { groupNamedBy, reaching } from './reach.js';
import { asValue } from './typed.js';

interface PlatformCommand {
  readonly builtin: Builtin;
  /** Its attributes, beside the value with no name. Absent if it takes any. */
  readonly attributes?: readonly string[];
  /** What the value with no name is, if it must be there. */
  readonly subject?: string;
  /** What it needs of the store. */
  readonly opens?: 'session' | 'store';
}

const list = (names: string): string[] => names.split(' ');
const SOCKETS = {
  create: [],
  bind: list('address port'),
  listen: [],
  accept: ['newsocket'],
  connect: list('address port'),
  read: ['length'],
  write: ['content'],
  close: [],
};

/** The commands that reach a database, the store or the network. */
export const PLATFORM: ReadonlyMap<string, PlatformCommand> = new Map<string, PlatformCommand>([
  ['auth', { builtin: bee.auth, attributes: [], subject: '"save"', opens: 'session' }],
  ['call', { builtin: bee.remoteCall }],
  ['connector', { builtin: bee.connector, attributes: list('mode style domain auth'), opens: 'session' }],
  ['database', { builtin: bee.database, attributes: list('name query action matrix seek dbid') }],
  ['dbtree', { builtin: bee.dbtree, attributes: list('name root self parent maxlevels maxnodes withroot') }],
  ['exec', { builtin: bee.exec, attributes: list('args istream ostream'), subject: 'the name of a program' }],
  ['login', { builtin: bee.login, attributes: list('username password realm signup'), opens: 'session' }],
  ['logout', { builtin: bee.logout, attributes: [], opens: 'session' }],
  ['mailto', { builtin: bee.mailto, attributes: list('to cc bcc from replyto subject body') }],
  ['scheme', { builtin: bee.scheme, attributes: [], subject: '"save" or "reload"', opens: 'store' }],
  ['sleep', { builtin: bee.sleep, attributes: [], subject: 'a number of seconds' }],
  [
    'text',
    {
      builtin: bee.text,
      attributes: list('default editprompt init webpath textpath display showvar edit anchor highlight hlbegin hlend'),
      subject: 'the name of a text',
      opens: 'store',
    },
  ],
  [
    'upload',
    { builtin: bee.upload, attributes: list('dir name replace'), subject: 'the name of a field', opens: 'session' },
  ],
  ...Object.entries(SOCKETS).map(([action, attributes]): [string, PlatformCommand] => [
    `socket${action}`,
    { builtin: bee.socket, attributes },
  ]),
]);

/** The manual has only their names. */
export const LOST_COMMANDS = ['output', 'socketcontrol', 'xmlparse'];

export function lowerPlatformCommand(command: Command, context: Context): Block {
  const { name } = command;
  const at = context.at(command);
  const { builtin, attributes, subject } = PLATFORM.get(name) as PlatformCommand;
  const given = context.attributesOf(command, ...(attributes ?? command.attributes.map((each) => each.name)));
  if (subject && !given[name]) return context.fail(command, `"${name}" needs ${subject}`);
  const pairs = command.attributes.flatMap((attribute) => {
    const key = attribute.name || name;
    if (given[key] !== attribute) return [];
    return [
      key,
      /^\((var|expr)\)/i.test(attribute.value)
        ? asValue(at, lowerValue(attribute, context))
        : lowerOption(attribute, context),
    ];
  });
  const option = (key: string): Expr | undefined => pairs[pairs.indexOf(key) + 1 || -1] as Expr | undefined;
  const action = builtin === bee.socket ? [name.slice('socket'.length)] : [];
  const call = at.call(builtin, ...action, at.place(), ...(builtin === bee.logout ? [] : pairs));
  return [at.do(reaching(at, call, groupsReachedBy(name, option)))];
}

/** `undefined` stands for any. */
function groupsReachedBy(command: string, option: (key: string) => Expr | undefined): (string | undefined)[] {
  switch (command) {
    case 'database': {
      const action = option('action');
      const isPush = action && /^\s*push/i.test(literalText(action) ?? 'push');
      const object = groupNamedBy(option('name') ?? option('database'), 'database');
      return isPush ? [undefined] : [object, ...(action ? [groupNamedBy(option('matrix'), 'matrix')] : [])];
    }
    case 'text':
      return option('showvar') || option('highlight') ? [undefined] : [];
    default:
      return ['login', 'logout', 'auth', 'mailto', 'sleep', 'upload'].includes(command) ? [] : [undefined];
  }
}
