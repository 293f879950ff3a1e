// The build uses this module in place of fast-string-width, whose regular expressions load Unicode's tables when they
// are made. That takes a twentieth of the time to start, and Latin text never needs them.
let stringWidth;

export default (text) => {
  stringWidth ??= require('../node_modules/fast-string-width/dist/index.js').default;
  return stringWidth(text);
};
