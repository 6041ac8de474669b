/** Why a statement is not translated. It may still be good SQL for the engine itself, so a page then tries it there. */
export class Untranslatable extends Error {
  /**
   * - `construct`: MySQL that has no translation.
   * - `syntax`: the grammar cannot read it, from `offset` on.
   * - `foreign`: it seems to be written for SQLite or PostgreSQL.
   * - `wrong`: MySQL would refuse it too.
   */
  readonly reason: 'construct' | 'syntax' | 'foreign' | 'wrong';
  readonly offset: number | undefined;

  constructor(reason: Untranslatable['reason'], message: string, offset?: number) {
    super(message);
    this.reason = reason;
    this.offset = offset;
  }
}

export const USE_A_SERVER = 'To run it as it is, give the site a MySQL or MariaDB server with --database mysql://...';

/** `construct` starts a sentence. */
export function refuse(construct: string, reason: 'construct' | 'foreign' = 'construct'): never {
  throw new Untranslatable(reason, `${construct} cannot be translated from MySQL.`);
}

export function wrong(message: string): never {
  throw new Untranslatable('wrong', message);
}
