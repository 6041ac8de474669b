import { Builder } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Block } from '../../../ir/nodes.js';
import { calledNameOf } from '../../../ir/program.js';
import type { Extensions } from '../../../runtime/bee/extensions.js';
import { bee } from '../../bee.generated.js';
import { PLATFORM } from '../lower/platform.js';
import type { File, Trait, Traits } from './traits.js';

/** What all the files of a site have together, since an `include` may run any of them. */
export interface Inventory {
  readonly found: ReadonlySet<Trait>;
  readonly builtins: ReadonlySet<Builtin>;
  readonly takesVerbatim: boolean;
  readonly extensions: Extensions | undefined;
}

/** What a file must prepare before it runs: the expander of macros, and the stored variables, since a value cannot wait. */
export function prologueOf({ module, traits }: File, inventory: Inventory): Block {
  const at = new Builder(module.source.span(0, 0));
  const need = needOf(traits, inventory);
  const enable = expanderOf(traits, need, inventory);
  const pinsScheme = (inventory.found.has('savesScheme') && traits.found.has('ownScheme')) || undefined;
  const dropsLastSelect = (inventory.builtins.has(bee.database) && !inventory.found.has('lastSelect')) || undefined;
  const opening =
    need === 'store' ? at.run(bee.openStore, pinsScheme, dropsLastSelect) : at.run(bee.openSession, dropsLastSelect);
  return [...(enable ? [at.run(enable)] : []), ...(need ? [opening] : [])];
}

function needOf({ found, builtins, calls }: Traits, site: Inventory): 'session' | 'store' | undefined {
  const { commands, conversions } = site.extensions ?? {};
  // The site's module can read any variable.
  if (calls.map(calledNameOf).some((name = '') => commands?.has(name) || conversions?.has(name))) return 'store';
  const opens = [...PLATFORM.values()].flatMap(({ builtin, opens }) => (opens && builtins.has(builtin) ? opens : []));
  if (builtins.has(bee.hasAccess) || (builtins.has(bee.database) && site.found.has('lastSelect')))
    opens.push('session');
  const mayBeComputed =
    site.found.has('computedReference') || site.found.has('computedClass') || builtins.has(bee.group);
  return (['store', 'session'] as const).find(
    (need) => opens.includes(need) || found.has(need) || (mayBeComputed && found.has(`${need}Name`)),
  );
}

function expanderOf({ found }: Traits, need: string | undefined, site: Inventory): Builtin | undefined {
  // Another page, an editor or a file may have stored a macro.
  const readsMacros = need === 'store' || found.has('sessionVariable') || found.has('recodes');
  // A stored bar names a conversion only once it stands in braces, which another file may supply.
  const namesConversions =
    found.has('storesBar') &&
    (site.found.has('storesBrace') || site.takesVerbatim || site.found.has('computedReference'));
  if (readsMacros || namesConversions || found.has('computedConversion')) return bee.enableMacros;
  return found.has('storesBrace') ? bee.enableExpansion : undefined;
}
