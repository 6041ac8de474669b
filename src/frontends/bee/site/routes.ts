import { isAsync } from '../../../runtime/bee/flow/calls.js';
import { bee } from '../../bee.generated.js';
import type { LowerOptions, SiteRoutes } from '../../frontend.js';
import { siteFor } from './site.js';

export function routesOf(options: LowerOptions): SiteRoutes {
  const { files, inventory, program } = siteFor(options);
  const { builtins, extensions } = inventory;
  const own = [...(extensions?.commands.values() ?? []), ...(extensions?.conversions.values() ?? [])];
  const prefixes = [...files].flatMap(([path, { virtualPaths }]) =>
    virtualPaths.map((prefix) => [prefix, path] as const),
  );
  return {
    usesPorts: own.some(isAsync) || program.units.some((unit) => program.summaryOf(unit).effects.has('async')),
    editorPages: builtins.has(bee.text),
    uploadedFiles: builtins.has(bee.text) || builtins.has(bee.upload),
    virtualPages: [...new Map(prefixes)],
  };
}
