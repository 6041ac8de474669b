// How the objects of `ssic/basic` last from one request of a form application to the next.
import type { Keeper } from '../../../fcbasic/forms/state/snapshot.js';
import type { App } from '../app.js';
import { Currency } from '../currency.js';
import { DBConnection, DBStatement } from '../database.js';
import { Email } from '../email.js';
import { File } from '../file.js';
import { wrapped } from '../wrapped.js';

/** Their names are part of the stored format. */
export function keepersFor(app: App): Readonly<Record<string, Keeper>> {
  const wrapper = (Class: new (app: App, exact: never) => object): Keeper => ({
    Class,
    save: (object) => wrapped.get(object),
    load: (exact) => new Class(app, exact as never),
  });
  return {
    Amount: {
      Class: Currency,
      save: (amount) => (amount as Currency).units,
      load: (units) => new Currency(units as bigint),
    },
    PlainEmail: {
      Class: Email,
      save: (email) => ({ ...email }),
      load: (parts) => Object.assign(new Email(app), parts),
    },
    PlainConnection: wrapper(DBConnection),
    PlainStatement: wrapper(DBStatement),
    PlainFile: wrapper(File),
  };
}
