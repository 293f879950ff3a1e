// `require('bullets-log/ora')` gives the function itself, as ora 5 did, with the other exports as its properties.
// They are required through the package's name, so that a bundler picks the same format as for `bullets-log`.
// With a relative path, a bundle could hold both formats, and the spinners would use a second `log`.
const entry = require('bullets-log/internal/ora');

module.exports = Object.assign(entry.default, entry);
