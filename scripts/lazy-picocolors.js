// The build uses this module in place of picocolors, which opens stdout when it loads, to detect colour support.
// Importing bullets-log must open nothing, so picocolors is evaluated only when the first colour is needed.
export default {
  createColors: (enabled) => require('../node_modules/picocolors/picocolors.js').createColors(enabled),
};
