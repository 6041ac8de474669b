// The SQL of BEE pages that cannot be translated for SQLite or PostgreSQL.

import { literalText } from '../../ir/builder.js';
import type { Expr } from '../../ir/nodes.js';
import { type Survey, nodesOf } from '../../project/survey/survey.js';
import type { Report } from '../../runtime/core/problem.js';
import { translateStatement } from '../../runtime/mysql/statements/statement.js';
import { parseStatement } from '../../runtime/mysql/syntax/parse.js';
import { countingAliases } from '../../runtime/mysql/target.js';
import { Untranslatable } from '../../runtime/mysql/untranslatable.js';
import { fromPort, toPort } from '../../runtime/ports/charset.js';
import { scanSql } from '../../runtime/ports/sql-text.js';
import { plain } from '../../text/marks.js';
import { reportAt } from './finding.js';
import { untranslatableSql } from './problems.js';

/** Stands for a value that is known only when the page runs. */
const HOLE = '\uffff';

export function findUntranslatableSql({ project }: Survey): Report[] {
  const { config } = project;
  const { databases = {}, charset } = config.ports ?? {};
  if (config.bee?.translateSql === false || databases['site']?.startsWith('mysql:')) return [];
  return [...project.program('bee').modules.values()].flatMap((module) =>
    nodesOf(module).flatMap((node) => {
      if (node.kind !== 'Call' || node.callee.role !== 'queries') return [];
      const option = (name: string): Expr | undefined =>
        node.args[node.args.findIndex((arg) => literalText(arg) === name) + 1 || -1];
      const [query, dbid] = [option('query'), option('dbid')];
      if (!query || (dbid && databases[literalText(dbid) ?? '']?.startsWith('mysql:'))) return [];
      const obstacle = obstacleIn(
        partsOf(query)
          .map((part) => (part === undefined ? HOLE : toPort(plain(part), charset)))
          .join(''),
      );
      return obstacle ? [reportAt(node.span, untranslatableSql(fromPort(obstacle)))] : [];
    }),
  );
}

function partsOf(expr: Expr): (string | undefined)[] {
  return expr.kind === 'Concat' ? expr.parts.flatMap(partsOf) : [literalText(expr)];
}

function obstacleIn(sql: string): string | undefined {
  const target = {
    isSqlite: true,
    charset: 'utf-8',
    timeZone: 'UTC',
    now: () => 0,
    lastInsertId: '0',
    alias: countingAliases(),
  } as const;
  // Outside quotes, a value may be any piece of SQL, so only what is written can be blamed.
  const isOpen = scanSql(sql, 'mysql').some(({ kind, text }) => kind === 'code' && text.includes(HOLE));
  let syntaxError: string | undefined;
  for (const filler of isOpen ? ['1', 'x', ''] : ['1']) {
    try {
      translateStatement(
        { target, findTable: () => undefined, isDry: true },
        parseStatement(sql.replaceAll(HOLE, filler)),
        [],
      );
      return undefined;
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      if (error.reason !== 'syntax') return error.reason === 'construct' ? error.message : undefined;
      syntaxError = error.message;
    }
  }
  return isOpen ? undefined : syntaxError;
}
