export * from './conditions.js';
export * from './digests.js';
export * from './files.js';
export * from './request-variables.js';
export * from './subnets.js';
export * from './variables.js';
export * from './wildcards.js';
