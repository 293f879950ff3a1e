import isUnicodeSupported from 'is-unicode-supported';
import type { NodeStream } from './stream';

/** Reads an environment variable as a boolean: `undefined` if it is unset or empty, `false` for `0`, `false`, `no` and `off`. */
export function readSwitch(name: string): boolean | undefined {
  const value = process.env[name]?.trim().toLowerCase();
  return value ? !['0', 'false', 'no', 'off'].includes(value) : undefined;
}

/** Whether to treat the stream as a terminal. */
export function isTerminal(stream: NodeStream): boolean {
  return readSwitch('BULLETS_FORCE_TTY') ?? stream.isTTY === true;
}

/** Whether `BULLETS_FORCE_TTY` is on, which overrides all detection of the terminal. */
export function isForced(): boolean {
  return readSwitch('BULLETS_FORCE_TTY') === true;
}

/** Whether rows may be rewritten in place. */
export function canAnimate(stream: NodeStream): boolean {
  if (readSwitch('BULLETS_SPINNER_DISABLED') || readSwitch('ACCESSIBLE')) return false;
  return isForced() || (isSmartTerminal(stream) && !readSwitch('CI'));
}

/** Whether environment variables force colour on or off; `undefined` if they do neither. */
export function demandedColor(): boolean | undefined {
  const forced = readSwitch('FORCE_COLOR');
  if (forced !== undefined) return forced;
  // NO_COLOR's specification counts any value, `0` too.
  if (process.env.NO_COLOR || process.env.NODE_DISABLE_COLORS) return false;
  if (readSwitch('CLICOLOR_FORCE')) return true;
  return readSwitch('CLICOLOR') === false ? false : undefined;
}

/** Whether the stream's reader shows colour. */
export function showsColor(stream: NodeStream): boolean {
  return isForced() || isSmartTerminal(stream);
}

/** Whether the stream's reader shows more than ASCII. In an 8-bit locale, bytes of UTF-8 are control codes. */
export function showsUnicode(stream: NodeStream): boolean {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  const locale = process.platform === 'win32' || !isTerminal(stream) ? undefined : LC_ALL || LC_CTYPE || LANG;
  return readSwitch('BULLETS_UNICODE') ?? (isUnicodeSupported() && (!locale || /utf-?8/i.test(locale)));
}

/** Whether the terminal is GNU screen. tmux may give itself the same `TERM`, and ssh passes only that on. */
export function isGnuScreen(): boolean {
  const { STY, TMUX, TERM = '' } = process.env;
  return Boolean(STY) || (!TMUX && TERM.startsWith('screen'));
}

/** Whether the terminal may lack an alternate screen, as GNU screen does by default. */
export function mayLackAlternateScreen(): boolean {
  return isGnuScreen() || /^(linux|vt\d+)(-|$)/.test(process.env.TERM ?? '');
}

function isSmartTerminal(stream: NodeStream): boolean {
  return isTerminal(stream) && process.env.TERM !== 'dumb';
}

/** Whether the terminal rewraps its lines when it is resized. Most do; those below are known to cut them instead. */
export function reflows(): boolean {
  const { TERM = '', XTERM_VERSION, TERM_PROGRAM } = process.env;
  if (isMultiplexed() || TERM_PROGRAM) return true;
  return !XTERM_VERSION && !/^(linux|st|vt\d+)(-|$)/.test(TERM);
}

/** Whether the terminal reads OSC 9;4 as progress. Others show it as a desktop notification. */
export function showsTaskbarProgress(): boolean {
  const { env } = process;
  // Inside a multiplexer or another terminal program, the outer terminal's variables linger.
  if (isMultiplexed()) return false;
  if (env.TERM_PROGRAM === 'ghostty') return isAtLeast(env.TERM_PROGRAM_VERSION, '1.2.0');
  if (env.TERM_PROGRAM === 'iTerm.app') return isAtLeast(env.TERM_PROGRAM_VERSION, '3.6.6');
  if (env.TERM_PROGRAM) return false;
  if (env.WT_SESSION || env.ConEmuANSI === 'ON') return true;
  return isAtLeast(env.PTYXIS_VERSION, '48') || isAtLeast(env.KONSOLE_VERSION, '260400');
}

function isMultiplexed(): boolean {
  return Boolean(process.env.TMUX || process.env.STY);
}

function isAtLeast(version: string | undefined, least: string): boolean {
  const parts = (version ?? '').split('.').map((part) => Number.parseInt(part, 10) || 0);
  const differences = least.split('.').map((part, index) => (parts[index] ?? 0) - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}
