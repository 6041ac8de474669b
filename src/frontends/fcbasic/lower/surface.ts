import { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import type { Surface } from '../../../ir/surface.js';
import { type FunctionType, type Type as PublicType, named, objectOf } from '../../../ir/types.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type { Context } from './context.js';
import { makerOf } from './declared-types.js';
import type { Callable } from './symbols.js';
import { type RecordType, type Type, isAggregate } from './types.js';

const PROGRAM = '$program';
const FACTORY = 'createProgram';
const OPTIONS = named('ProgramOptions', 'ssic/runtime/fcbasic');

/** Each Sub and Function as an export, and a function that makes a set of them with variables of their own. */
export function surfaceOf(procedures: readonly Callable[], initialise: string, context: Context): Surface {
  const { home } = context.program;
  const at = new Builder(home.span(0, 0));
  const records = new Set<RecordType>();

  function publicType(type: Type): PublicType {
    switch (type.kind) {
      case 'Record':
        records.add(type);
        return { kind: 'named', name: type.name };
      case 'Array':
        return Array.from({ length: type.rank ?? 1 }).reduce<PublicType>(
          (item) => ({ kind: 'list', item }),
          publicType(type.item),
        );
      default:
        return (
          ({ String: 'string', Currency: 'bigint', Object: 'object', Nothing: 'void' } as const)[type.kind as string] ??
          'number'
        );
    }
  }

  function shapeOf(type: Type): Expr {
    switch (type.kind) {
      case 'Record':
      case 'Object': {
        const members =
          type.kind === 'Record'
            ? Array.from(type.members.values(), (member) => [member.name, shapeOf(member.type)] as const)
            : undefined;
        return at.fields([
          ['create', makerOf(type, at.span, context)],
          ...(members ? [['members', at.fields(members)] as const] : []),
        ]);
      }
      case 'Array': {
        const lowers =
          type.bounds?.map(([lower]) => lower) ?? Array.from({ length: type.rank ?? 1 }, () => context.program.base);
        return at.fields(Object.entries({ item: shapeOf(type.item), lowers: at.literal(lowers) }));
      }
      default:
        return 'length' in type && type.length !== undefined
          ? at.fields([['maxLength', type.length]])
          : at.literal(type.kind);
    }
  }

  const signatureOf = ({ name, parameters, returns }: Callable): FunctionType => ({
    kind: 'function',
    parameters: parameters.map((parameter) => {
      const type = publicType(parameter.type);
      return {
        name: parameter.name,
        type: parameter.isByRef && !isAggregate(parameter.type) ? objectOf([{ name: 'value', type }]) : type,
      };
    }),
    returns: publicType(returns),
    procedure: name,
  });

  const describe = ({ name, parameters, returns, span }: Callable): Expr =>
    at.fields([
      ['run', at.reference(name)],
      ['place', new Builder(span).place()],
      [
        'parameters',
        at.list(
          parameters.map((parameter) =>
            at.list([parameter.name, shapeOf(parameter.type), ...(parameter.isByRef ? ['ByRef'] : [])]),
          ),
        ),
      ],
      ...(returns.kind === 'Nothing' ? [] : [['returns', shapeOf(returns)] as const]),
    ]);

  const table = at.fields(procedures.map((each) => [each.name, describe(each)]));
  const instance = objectOf(procedures.map((each) => ({ name: each.name, type: signatureOf(each) })));
  const factory: FunctionType = {
    kind: 'function',
    parameters: [{ name: 'options', type: OPTIONS, isOptional: true }],
    returns: instance,
  };
  const exports = procedures
    .filter(({ name }) => name !== FACTORY && name !== 'default')
    .map((each) => ({
      name: each.name,
      value: at.call(f.exportProcedure, at.local(PROGRAM), each.name),
      type: signatureOf(each),
    }));
  const types: Surface['types'][number][] = [];
  // A set's iterator also visits what is added on the way.
  for (const { name, members } of records)
    types.push({
      name,
      type: {
        kind: 'object',
        fields: Array.from(members.values(), (member) => ({ name: member.name, type: publicType(member.type) })),
      },
    });
  return {
    shared: [{ name: PROGRAM, value: at.call(f.describeProgram, home.path, at.reference(initialise), table) }],
    exports: [...exports, { name: FACTORY, value: at.call(f.exportFactory, at.local(PROGRAM)), type: factory }],
    types,
  };
}
