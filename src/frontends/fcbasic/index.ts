import type { Frontend } from '../frontend.js';
import { lower } from './lower/lower.js';
import { basicPasses } from './passes/index.js';
import { plainForm } from './plain/index.js';
import { rolesOf } from './roles.js';

export const basicFrontend: Frontend = {
  lower,
  origins: (path) => [{ path }],
  passes: basicPasses,
  plain: plainForm,
  roles: rolesOf,
};
