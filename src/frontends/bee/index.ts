import { standardPasses } from '../../ir/passes/index.js';
import { bee } from '../bee.generated.js';
import type { Frontend } from '../frontend.js';
import { NAMING } from './site/naming.js';
import { dropExpansion } from './passes/drop-expansion.js';
import { promoteVariables } from './passes/promote.js';
import { realise } from './passes/realise/realise.js';
import { resolveCalls } from './passes/resolve-calls.js';
import { plainForm } from './plain/index.js';
import { routesOf } from './site/routes.js';
import { lowerInSite, siteOf } from './site/site.js';
import { withoutMarks } from './syntax/double-bytes.js';

export { BEE_MARKS } from './site/gather.js';

export const beeFrontend: Frontend = {
  lower: lowerInSite,
  origins: NAMING.origins,
  naming: NAMING,
  routes: routesOf,
  plain: plainForm,
  passes: (options) => [
    (module) => resolveCalls(module, siteOf(module), options.target === 'run'),
    (module) => (options.target === 'reference' ? module : dropExpansion(module, siteOf(module))),
    (module) =>
      options.target === 'run' ? promoteVariables(module, siteOf(module), options.situation.depth === 0) : module,
    realise,
    withoutMarks,
    ...standardPasses(options, bee.step),
  ],
};
