import { expect, test } from 'vitest';
import { quote } from '../../src/commands/quote';

const FILES = { gh: 'C:\\bin\\gh.EXE', npm: 'C:\\bin\\npm.CMD', 'C:\\a b\\tool': 'C:\\a b\\tool.bat' };
const forCmd = (word, line) => quote(word, 'cmd.exe', line, (name) => FILES[name]);
const ONCE = '^"a\\^"^&b^"';
const TWICE = '^^^"a\\^^^"^^^&b^^^"';

test.each([
  ['say "hi there"', '^"say \\^"hi there\\^"^"'],
  ['a\\"b', '^"a\\\\\\^"b^"'],
  ['end\\', '^"end\\\\^"'],
  ['%PATH%', '^"^%PATH^%^"'],
])('for cmd.exe, %s is written so that every program reads one argument', (word, quoted) => {
  expect(forCmd(word, 'gh ')).toBe(quoted);
});

test.each([
  ['gh release create ', ONCE],
  ['unknown ', ONCE],
  ['npm run build -- ', TWICE],
  ['"C:\\a b\\tool" ', TWICE],
  ['npm test && gh ', ONCE],
  ['gh auth status && npm publish ', TWICE],
  ['npm run "a & gh" ^& 2>&1 ', TWICE],
])('after %j, a word with a quote is escaped a second time only for a batch file', (line, quoted) => {
  expect(forCmd('a"&b', line)).toBe(quoted);
});
