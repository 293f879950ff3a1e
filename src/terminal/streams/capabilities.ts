import { builtin } from '../../runtime/builtin';
import type { NodeStream } from './stream';

/** A variable as a switch: `undefined` if it is unset or empty, `false` for `0`, `false`, `no` and `off`. */
function readSwitch(name: string): boolean | undefined {
  const value = process.env[name]?.trim().toLowerCase();
  return value ? !['0', 'false', 'no', 'off'].includes(value) : undefined;
}

/** Whether to treat the stream as a terminal. */
export function isTerminal(stream: NodeStream): boolean {
  return readSwitch('BULLETS_FORCE_TTY') ?? stream.isTTY === true;
}

/** Whether rows may be rewritten in place. */
export function canAnimate(stream: NodeStream): boolean {
  const refused = ['BULLETS_SPINNER_DISABLED', 'CI', 'ACCESSIBLE'].some(readSwitch);
  return isTerminal(stream) && !refused && process.env.TERM !== 'dumb';
}

/** What the variables demand of colour, if they demand anything. */
export function demandedColor(): boolean | undefined {
  const forced = readSwitch('FORCE_COLOR');
  if (forced !== undefined) return forced;
  // NO_COLOR's specification counts any value, `0` too.
  if (process.env.NO_COLOR) return false;
  if (readSwitch('CLICOLOR_FORCE')) return true;
  return readSwitch('CLICOLOR') === false ? false : undefined;
}

/** Whether the stream's reader shows colour. */
export function showsColor(stream: NodeStream): boolean {
  return isGitHubLog(stream) || (isTerminal(stream) && process.env.TERM !== 'dumb');
}

/** Whether GitHub Actions' runner reads the stream. It does not read a file. */
export function isGitHubLog(stream: NodeStream): boolean {
  if (!readSwitch('GITHUB_ACTIONS') || stream.path !== undefined) return false;
  try {
    return typeof stream.fd !== 'number' || !builtin('fs').fstatSync(stream.fd).isFile();
  } catch {
    return true;
  }
}

/** Whether the terminal wraps its lines anew when it is resized. Most do; these are known to cut them instead. */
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
