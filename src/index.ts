export type { BeeCall, BeeModule, BeeResult } from './runtime/bee-module.js';
export type { Diagnostic, Page, RenderInit, RunOptions, Site } from './server/api.js';
export { type BuildOptions, type BuildResult, type Progress, build } from './site/build.js';
export { type CompileResult, compile } from './site/compile.js';
export type { DialectChoice } from './site/detect.js';
export type { Dialect } from './site/dialects.js';
export { type OpenSite, openSite } from './site/open-site.js';
export type { CompileOptions } from './site/project.js';
export { UsageError } from './site/usage-error.js';
