import { join } from 'node:path';
import { RUNNERS, scratch, siteFolder } from '../../support/harness.js';

/** Requests `main.bas`. A string stands for a site with just that file. */
export async function runPage(files, { config = {}, url = '/main.bas', way = 'openSite', ...options } = {}) {
  const root = siteFolder({
    ...(typeof files === 'string' ? { 'main.bas': files } : files),
    'ssic.config.json': JSON.stringify(config),
  });
  const [logged, dataDir] = [[], options.dataDir ?? join(scratch(), 'data')];
  const site = await RUNNERS[way](root, { dataDir, log: (line) => logged.push(line), ...options });
  const { status, body, diagnostics } = await site.render(url).finally(() => site.close());
  const faults = diagnostics.map(({ code, line }) => `${code.replace('basic-', '')}@${line}`);
  return { status, text: Buffer.from(body).toString(), diagnostics, faults, logged, dataDir };
}

/** The same on every engine. */
export const DATABASE_PROGRAM = `Dim db As DBConnection, q As DBStatement
db.OpenConnection("shop", "user", "word") : q.OpenStatement(db)
q.ExecuteSQL("drop table if exists stock")
q.ExecuteSQL("create table stock (id integer not null, name varchar(40), price decimal(8,2), seen date)")
q.ExecuteSQL("insert into stock values (?, ?, ?, ?)", 1, "café '?\\", CCur(2.5), #2/3/2001#)
db.AutoCommit = SQL_AUTOCOMMIT_OFF
q.ExecuteSQL("insert into stock (id) values (2)") : db.Commit
q.ExecuteSQL("delete from stock") : Print q.RowCount : db.Rollback
db.AutoCommit = SQL_AUTOCOMMIT_ON
q.ExecuteSQL("select id, name, price, seen, '?' as name from stock where id > ? order by id", 0)
Print q.RowCount; "|"; q.Column("NAME"); "|"; q.Column(3) * 3; "|"; q.Column("seen"); "|"; q.Column(5)
Print q.Column(3).Name; q.Column(3).Precision; q.Column(3).Scale; q.Column(3).Datatype = fcCurrency
Print q.Column(1).Nullable; q.Column(2).Nullable; " "; q.Column(2).Precision; " "; q.Column(4).Precision
q.MovePrev : Print q.BOF; q.Column(1); : q.MoveLast : Print q.BOF; "["; q.Column(2); "]"; : q.MoveNext : Print q.EOF
On Error Resume Next
q.ExecuteSQL("select 1; delete from stock") : Print Err
db.AccessMode = SQL_MODE_READ_ONLY : Err.Clear : q.ExecuteSQL("delete from stock") : Print Err
db.CloseConnection : Err.Clear : q.MoveNext : Print Err`;

export const DATABASE_OUTPUT = "2\n2|café '?\\|7.5|2/3/2001|?\nprice82-1\n0-1 40 10\n-110[]-1\n3146\n3146\n3146\n";
