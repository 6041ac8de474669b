// The `database` command on any engine. `freshDatabase` gives the options of a site with an empty one.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openPlatform, runPlatform } from '../../support/platform.js';

const KEYS = {
  sqlite: 'integer primary key',
  mysql: 'integer primary key auto_increment',
  postgres: 'serial primary key',
};

const NAMES =
  'function names { database all query="select Name from Part order by ID"; foreach ((db)all) display "[{foreach:Name}]"; }';

export function databaseSuite(engine, freshDatabase) {
  const PARTS = `database setup query="create table Part (ID ${KEYS[engine]}, Name varchar(60), Qty integer)";
    database setup query="insert into Part (Name, Qty) values ('Anvil', 3), ('Bolt', 500), ('Chisel', 12)";
    ${NAMES}
    Part%orderby = ID;`;
  const SHOW = 'foreach ((db)Part) display "[{foreach:Name}]";';
  const run = async (statements, query) => runPlatform(PARTS + statements, { query, ...(await freshDatabase()) });

  test.for([
    [
      'an insert takes a generated key',
      'Part%keyfield = ID; matrix%1 = "(array)ID=>77,Name=>Drill"; database Part action=insert; display "{Part%lastseq} {Part%numrows}"; database o action=nextseq; display " {o%lastseq}";',
      '4 1 4',
    ],
    [
      'a key that cannot be generated',
      'Part%keyfield = Name; matrix%1:Qty = 1; database Part action=insert; display "{status%database}"; names;',
      '1[Anvil][Bolt][Chisel]',
    ],
    [
      'a blank number reads back blank',
      'matrix%1 = "(array)Name=>Drill,Qty=>"; database Part action=insert; Part%search:Name = Drill; database Part action=select; r = "(db)Part"; display "{r:Name}[{r:Qty}]";',
      'Drill[]',
    ],
    [
      "a row's name is its key",
      'Part%keyfield = ID; matrix%2:Name = Nut; database Part action=update; names;',
      '[Anvil][Nut][Chisel]',
    ],
    [
      'an update needs a filter',
      'matrix%1:Name = X; database Part action=update; display "{status%database}"; Part%wild = 1; database Part action=update; display "{status%database}{Part%numrows}";',
      '103',
    ],
    [
      'a row with only its key',
      'Part%keyfield = ID; matrix%1:ID = 9; database Part action=insert; display "{Part%lastseq}";',
      '4',
    ],
    [
      'nextseq ignores the store',
      'login username=a password=b; database Part action=nextseq; display "{Part%lastseq}";',
      '1',
    ],
    [
      'fieldnames by position',
      'Part%fieldnames = "(array)a,,c"; database Part action=select; r = "(db)Part"; display "{r:a} {r:Name} {r:c}";',
      '1 Anvil 3',
    ],
    [
      'a join with no condition',
      'Part%table = "Part a cross join Part b"; Part%orderby = ""; database Part action=select; display "{status%database}";',
      '1',
    ],
    ['an empty matrix', 'database Part action=insert; display "{message%database}";', 'The matrix is empty.'],
    [
      'a refused statement',
      `database Part action=select; database Part query="select Nope from Part"; display "{status%database} {Part%queryaction} {Part%query}"; ${SHOW} names;`,
      '1 select select Nope from Part[Anvil][Bolt][Chisel]',
    ],
    [
      'two statements',
      'database p query="delete from Part; select 1"; display "{status%database}"; names;',
      '1[Anvil][Bolt][Chisel]',
    ],
    [
      'other statements leave the records',
      `database Part action=select; database Part query="delete from Part"; ${SHOW}`,
      '[Anvil][Bolt][Chisel]',
    ],
    [
      'patterns ignore case, and have classes',
      `Part%match:Name = rlike; Part%search:Name = "^[a-b][[:alpha:]]*L"; database Part action=select; ${SHOW}`,
      '[Anvil][Bolt]',
    ],
    [
      'a substring of a number',
      `Part%match:Qty = substr; Part%search:Qty = 0; database Part action=select; ${SHOW}`,
      '[Bolt]',
    ],
    [
      'an unknown match type',
      'Part%match:Name = like; Part%search:Name = a; database Part action=select; display "{status%database}";',
      '1',
    ],
    [
      'several tables need a filter',
      'Part%table = "Part a, Part b"; Part%orderby = ""; database Part action=select; display "{status%database}"; Part%wild = 1; database Part action=select; display "{Part%numrows}";',
      '19',
    ],
    [
      'fields keep their spelling',
      'Part%fields = "name, Qty"; database Part action=select; r = "(db)Part"; display "{r|list:(@key=@value) ()}";',
      'name=Anvil Qty=3',
    ],
    [
      'a seek moves within the set',
      `database Part action=select; database Part seek=3; ${SHOW} database Part seek="9,2"; ${SHOW} database Part seek=9; ${SHOW}`,
      '[Chisel][Chisel]',
    ],
    [
      'the numbers of a bar',
      'Part%pagebar = "(array)previous=><@page,page=>@page:@record,sought=>*@page,next=>@self@page"; database Part action=select seek="2,1,2"; display "{Part%page|list:(@value) ()}";',
      '1:1 *2 /page.htm3',
    ],
    [
      'a transaction of the page',
      'database t query=begin; database t query="delete from Part"; database t query=rollback; names;',
      '[Anvil][Bolt][Chisel]',
    ],
    [
      'text beyond ASCII',
      'matrix%1:Name = "Ré 😀"; database Part action=insert; Part%search:ID = 4; database Part action=select; ' + SHOW,
      '[Ré 😀]',
    ],
    [
      'a function that waits, as a conversion',
      'function qty { database q query="select Qty from Part where Name = \'{arg%value}\'"; r = "(db)q"; result%function = "{r:Qty}"; } a:x = Bolt; k = x; n = Anvil; var n conv=qty; display "{=Chisel|qty} {a:{k}|qty} {n}"; Part%decode:Name = qty; database Part action=select; ' +
        SHOW,
      '12 500 3[3][500][12]',
    ],
    [
      'a method that waits',
      'function new_ { this%table = Part; database this action=select; } function size { display "{this%numrows}"; } o% = new new_; o%size;',
      '3',
    ],
  ])('%s', async ([, statements, wanted]) => {
    expect(await run(statements)).toBe(wanted);
  });

  test.for([
    ['select Name from Part order by {form%v}', 'Qty desc, Name', '0[Bolt][Chisel][Anvil]'],
    ['select Name from Part where ID in ({form%v}) order by ID', '1, 3', '0[Anvil][Chisel]'],
    ['select Name from Part where ID = 1-{form%v} and ID > 1', '-1', '0[Bolt]'],
    ['select Name from Part where Name = \\"{form%v}\\"', 'Name', '0'],
    ['select Name from Part where ID = {form%v}', '1 or 1=1', '1'],
    ['select Name from Part order by {form%v}', '(select 1)', '1'],
    ['select Name from Part where ID = {form%v}', 'ID', '1'],
    ['select Name from Part where ID = {form%v}', '1, 2', '1'],
    ['select Name from Part where Qt{form%v} > 0', 'y', '1'],
    ['select Name from Part where ID = 3--{form%v}', ' -1', '0[Bolt]'],
    ['select Name from Part order by Qty {form%v}', 'desc', '0[Bolt][Chisel][Anvil]'],
    ['select Name from Part order by Qty {form%v}', '-1', '1'],
    ['select Name from Part order by lower({form%v}) desc', 'Name', '0[Chisel][Bolt][Anvil]'],
    ['select Name from Part order by ID = {form%v}', 'ID', '1'],
    ['select {form%v} as Name from Part', 'Qty', '1'],
    ['select * from {form%v}', 'Part', '1'],
    ["select * from '{form%v}'", 'Part', '1'],
    ['select * from {form%v}', 'ssic_store', '1'],
    ['{form%v}', 'select Name from Part', '1'],
    ['{form%v}', 'commit', '1'],
    ['select * from \\"{form%v}\\"', 'ssic_store', '1'],
    ['select Name from Part where ID = 1 /* {form%v} */', '*/ or 1=1 /*', '0[Anvil]'],
  ])('%s with %s', async ([query, v, wanted]) => {
    expect(
      await run(`session%a = 1; database Part query="${query}"; display "{status%database}"; ${SHOW}`, { v }),
    ).toBe(wanted);
  });

  test("a visitor's text comes back whole, by every way into SQL", async () => {
    const { visitor } = await openPlatform(
      {
        setup: PARTS,
        page: `database p query="delete from Part";
          database p query="insert into Part (Name) values ('{form%v}')";
          matrix%1:Name = "{form%v}"; database Part action=insert;
          database p query="select Name from Part"; r = "(db)p";
          database p query="insert into Part (Name) values ('{r:Name}')";
          Part%search:Name = "{form%v}"; Part%where = "Name = '{form%v}'"; database Part action=select;
          database Part query="{Part%query}"; ${SHOW}`,
      },
      await freshDatabase(),
    );
    await visitor().get('setup');
    const text = fc.array(fc.constantFrom(...`' " \\ \` -- /* ; ? $1 $$ % { } {p%query} é a \n`.split(' ')), {
      minLength: 1,
      maxLength: 5,
    });
    for (const parts of fc.sample(text, { seed: 1, numRuns: 60 })) {
      const v = parts.join('');
      expect(await visitor().get('page', { v })).toBe(`[${v}]`.repeat(3));
    }
  });

  test("a page's temporary table and open transaction end with it", async () => {
    const page =
      'database t query="create temporary table T (N integer)"; display "{status%database}"; database t query=begin; database t query="delete from Part";';
    const { visitor } = await openPlatform({ setup: PARTS, page, names: `${NAMES} names;` }, await freshDatabase());
    const ann = visitor();
    expect([await ann.get('setup'), await ann.get('page'), await ann.get('page'), await ann.get('names')]).toEqual([
      '',
      '0',
      '0',
      '[Anvil][Bolt][Chisel]',
    ]);
  });

  test.for([
    ['Part%fields = "Name, Qty * {form%v} as Total";', '2', '0 Anvil/6'],
    ['Part%fields = "{form%v}";', 'Qty, Name', '0 3/Anvil'],
    ['Part%fields = "{form%v}";', '1;drop', '1 '],
    ['Part%table = "{form%v}";', 'Part', '1 '],
    ['Part%where = "ID = {form%v}";', 'ID', '1 '],
    ['Part%fields = Name; Part%orderby = "{form%v}";', 'Qty desc, ID', '0 Bolt'],
    ['Part%fields = Name; Part%match:x = "{form%v}"; Part%search:x = 100;', 'min:Qty', '0 Bolt'],
  ])('%s with %s', async ([settings, v, wanted]) => {
    const select = 'database Part action=select; r = "(db)Part"; display "{status%database} {r|list:(@value)/()}";';
    expect(await run(settings + select, { v })).toBe(wanted);
  });

  test('a long list is read a page at a time, and all of it if the page goes on', async () => {
    const rows = Array.from({ length: 100 }, (_, index) => `('N${index + 4}', ${index % 2})`).join();
    const first = 'r = "(db)Part"; display "{r:ID} ";';
    const statements = `database p query="insert into Part (Name, Qty) values ${rows}";
      Part%where = "Qty < 2"; Part%orderby = "Qty desc"; Part%pagebar:last = "@page";
      database Part action=select seek="50,3"; display "{Part%numrows} {Part%page:0} "; ${SHOW} ${first} ${first}
      database Part action=select seek="999,3"; ${SHOW}
      database Part action=select seek="1,3"; database p query="delete from Part"; database Part seek=100; ${first}`;
    expect(await run(statements)).toBe('100 34 [N101][N103][N4]6 8 [N102]102 ');
    const limited = { config: { limits: { arrayElements: 60 } }, ...(await freshDatabase()) };
    const paged = `${PARTS} database p query="insert into Part (Name, Qty) values ${rows}"; database Part action=select seek="71,2"; ${SHOW}`;
    expect(await runPlatform(paged, limited)).toBe('[N71][N72]');
  });

  test('a list is paged through @query and through the session', async () => {
    const { visitor } = await openPlatform(
      {
        first: `${PARTS} Part%pagebar:forward = "@query"; Part%match:q = "substr:Name"; Part%search = "(var)sys%form"; database Part action=select seek="1,2"; display "{Part%page:0}";`,
        token: `database Part query="{form%t}" seek=3; display "{status%database}"; ${SHOW}`,
        last: `database Part query="{session%database:select}" seek=2; ${SHOW}`,
      },
      await freshDatabase(),
    );
    const ann = visitor();
    const token = await ann.get('first?q=l');
    expect(await visitor().get(`token?t=${token}`)).toBe('0[Chisel]');
    expect(await visitor().get(`token?t=${token.replace(/^./, 'A')}`)).toBe('1');
    expect([await ann.get('last'), await visitor().get('last')]).toEqual(['[Bolt][Chisel]', '']);
  });

  test("a form's own fields are no columns, and the store is not listed", async () => {
    const statements =
      'Part%keyfield = ID; group sys%form result=Part; database Part action=update; names; display "{Part%tablelist|list:(@value),()}" conv=lowercase; text x anchor="";';
    expect(await run(statements, { Name_1: 'Axe', 'Qty=0,Name_1': 'x', go_1: 'Save' })).toBe('[Axe][Bolt][Chisel]part');
  });
}
