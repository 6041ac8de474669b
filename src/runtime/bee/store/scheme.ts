import { lowerAscii } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { Failure, attempt, named } from '../platform/command.js';
import { borrow } from '../platform/connections.js';
import { cellIn } from '../scope/state.js';
import type { Value } from '../values/table.js';
import { merge } from './edits.js';
import { pageStoreOf } from './page-store.js';
import type { Change } from './store.js';

/**
 * `scheme save` stores what the session has changed in the common scheme. `scheme reload` drops its changes.
 * @builtin sets acts async
 */
export function scheme(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const action = lowerAscii(plain(named(pairs).scheme ?? ''));
  const own = pageStoreOf(page);
  const { session, store } = own;
  return attempt(page, 'scheme', place, async () => {
    if (action === 'reload') {
      await borrow(page, (connection) => store.refresh(connection));
      return session.reloadScheme(store.file('scheme:'));
    }
    if (action !== 'save') throw new Failure('The actions of "scheme" are save and reload.');
    const edits = session.schemeEdits();
    const changes = edits.map(([name, edit]): Change => ({
      file: 'scheme:',
      name,
      apply: (current) => merge(current, edit),
    }));
    await own.commit(changes);
    for (const [name, { after, relative }] of edits) {
      cellIn(session.schemeBase, name).table = after;
      relative?.steps.clear();
    }
  });
}
