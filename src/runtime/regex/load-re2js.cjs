// CommonJS is the one form that Node loads both late and without waiting, and that a bundler still follows.
exports.loadRe2js = () => require('re2js');
