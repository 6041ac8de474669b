export { type Charset, fromPort, toPort } from './charset.js';
export type { FileMode, FilePort, OpenFile } from './files.js';
export type { MailMessage, MailPort } from './mail.js';
export { PortError } from './port-error.js';
export type { PortSettings, Ports, Terminal } from './ports.js';
export type { SqlColumn, SqlConnection, SqlEngine, SqlPart, SqlPort, SqlResult, SqlValue, TableColumn } from './sql.js';
export { type SqlPiece, bindMarks, scanSql, sqlLiteral } from './sql-text.js';
