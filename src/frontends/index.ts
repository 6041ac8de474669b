// The one door to the front ends. Nothing above this folder imports another of its files.
export { core } from './core.generated.js';
export * from './dialects.js';
export type { Described } from './fcbasic/forms/files.js';
export { basicFormsOf } from './fcbasic/forms/survey.js';
export type { BasicOptions } from './fcbasic/lower/lower.js';
export { Modules as BasicModules } from './fcbasic/syntax/modules.js';
export type * from './frontend.js';
export { tidy } from './ssi/apache/tidy.js';
export { syntaxOf } from './ssi/index.js';
export { suggest } from './suggest.js';
export { ssiStaticForm } from './ssi/static-form.js';
