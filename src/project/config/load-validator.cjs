// Zod takes longer to load than a page to render, and most sites have no config.
// CommonJS is the one form that Node loads both late and synchronously, and that a bundler still follows.
exports.loadValidator = () => require('./validate.js');
