import { expect, test } from 'vitest';
import { emitTypeScript } from '../../src/backend/emit.ts';
import { Builder, awaited, moduleOf, namedArguments } from '../../src/ir/builder.ts';
import { attachComments } from '../../src/ir/passes/attach-comments.ts';
import { dropUnusedParameters } from '../../src/ir/passes/drop-parameters.ts';
import { inferAsync } from '../../src/ir/passes/infer-async.ts';
import { Source } from '../../src/ir/source.ts';
import { GLOBAL, listOf, named, objectOf, unionOf } from '../../src/ir/types.ts';
import { verify } from '../../src/ir/verify.ts';

const source = new Source('/shop/index.htm', '0123456789');
const at = new Builder(source.span());
const node = (kind, fields) => ({ kind, span: at.span, ...fields });
const page = { name: 'page', type: named('Page', 'ssic/page') };

function plain(body, parameters = [], rest = {}) {
  const module = { ...moduleOf(source, body), isPlain: true, ...rest };
  return { ...module, main: { ...module.main, parameters } };
}

function print(module) {
  verify(module);
  return emitTypeScript(inferAsync(module));
}

test('a plain module has its imports, types, classes and loops', () => {
  const [total, self] = [at.local('total'), node('This')];
  const entries = at.method(at.reference('Object', GLOBAL), 'entries', [at.member(at.local('page'), 'form')]);
  const query = node('Template', { tag: at.reference('sql', 'ssic/bee'), texts: ['a = ', ''], values: [total] });
  const menu = at.apply(at.reference('default', '/inc/menu.inc'), [at.fields([['total', total]])]);
  const body = [
    node('Destructure', {
      how: 'let',
      fields: [{ name: 'total', key: 'grand total' }, { name: 'unused' }],
      value: at.apply(at.reference('delete', '/lib.bs')),
    }),
    node('ForOf', {
      item: ['key', 'value'],
      items: entries,
      body: [at.store('total', at.concat([total, at.local('value')]))],
    }),
    {
      ...at.loop(undefined, at.binary(at.local('i'), '<', 3), [at.do(awaited(at.method(query, 'run')))]),
      ownsCounter: true,
      init: at.assign('i', 0),
      step: at.assign('i', at.binary(at.local('i'), '+', 1)),
      isApart: true,
      comment: '@ts-ignore\nTwice.',
    },
    node('Switch', {
      subject: at.local('size'),
      cases: [{ value: 1, body: [at.declare('cart', at.new(at.reference('Cart'))), at.jump('break')] }],
      otherwise: [at.write(at.concat(['café\r\n\udc80\u200b`', menu]))],
    }),
  ];
  const add = at.procedure('add', [at.do(at.put(at.member(self, 'n'), at.binary(at.member(self, 'n'), '%', 2)))]);
  const module = plain(body, [page, namedArguments([{ name: 'size', type: 'number', default: at.literal(1) }])], {
    types: [
      { name: 'Row', isExported: true, type: objectOf([{ name: 'a b', type: listOf(unionOf('string', 'number')) }]) },
    ],
    classes: [{ name: 'Cart', fields: [{ name: 'n', type: 'number', value: at.literal(0) }] }],
    procedures: [{ ...add, owner: 'Cart' }],
  });
  expect(print(module)).toMatchInlineSnapshot(`
    "import { sql } from 'ssic/bee';
    import type { Page } from 'ssic/page';
    import { delete_ } from '../lib.bs.js';
    import menu from '../inc/menu.inc.js';

    export interface Row {
      'a b': (string | number)[];
    }

    class Cart {
      n: number = 0;

      add(): void {
        this.n %= 2;
      }
    }

    export default async function index(page: Page, { size = 1 }: { size?: number } = {}): Promise<void> {
      let { 'grand total': total } = delete_();
      for (const [, value] of Object.entries(page.form)) {
        total += value;
      }

      // > @ts-ignore
      // Twice.
      for (let i = 0; i < 3; i++) {
        await sql\`a = \${total}\`.run();
      }
      switch (size) {
        case 1: {
          let cart = new Cart();
          break;
        }
        default:
          page.write(\`café\\r
    \\u{dc80}\\u{200b}\\\`\${menu({ total })}\`);
      }
    }
    "
  `);
});

test('a local keeps its name unless its own procedure needs that for something else', () => {
  const format = (value) => at.apply(at.reference('format', 'ssic/basic'), [value]);
  const procedures = [
    at.procedure('link', [at.declare('total', 1), at.declare('format', 2), at.do(format(at.local('format')))]),
    at.procedure('total', [at.declare('link', 1), at.do(at.invoke('link'))]),
  ];
  const code = print(plain([], [], { isLibrary: true, procedures }));
  expect(code).toContain('let total = 1;\n  let format = 2;\n  formatBuiltin(format);');
  expect(code).toContain('let linkValue = 1;\n  link();');
  expect(code).not.toContain('export default');
});

test('a parameter that is only handed on to where nothing uses it goes, in every module', () => {
  const inner = {
    ...plain([at.return(at.local('b'))], [page, { name: 'b', type: 'string' }]),
    source: new Source('/b', ''),
  };
  const outer = plain([at.return(at.apply(at.reference('default', '/b'), [at.local('page'), 'x']))], [page]);
  const modules = dropUnusedParameters(new Map([inner, outer].map((each) => [each.source.path, each])));
  expect([...modules.values()].map(print)).toEqual([
    'export default function b(b: string) {\n  return b;\n}\n',
    "import b from '../b.js';\n\nexport default function index() {\n  return b('x');\n}\n",
  ]);
});

test('byte text reads through a tag, and comments find their statements', () => {
  const write = (start, text) => new Builder(source.span(start)).write(text);
  const notes = [3, 9].map((offset) => ({ source, offset, text: `at ${offset}` }));
  const module = attachComments(moduleOf(source, [write(0, '\xe4\xe0\r\n'), write(5, '\xe4\n')]), notes);
  expect(emitTypeScript(module, { encoding: { charset: 'windows-1251', lineEnd: '\r\n' } })).toMatchInlineSnapshot(`
    "import { encoded, type PageContext } from 'ssic/runtime';

    const text = encoded({ charset: 'windows-1251', lineEnd: '\\r\\n' });

    export default function index(page: PageContext): void {
      page.write(text\`да
    \`);
      // at 3
      page.write('\\xe4\\n');
    }

    // at 9
    "
  `);
});
