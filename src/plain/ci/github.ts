import type { Service } from './service';

const escaped = (text: string): string =>
  text.replaceAll('%', '%25').replaceAll('\r', '%0D').replaceAll('\n', '%0A');

/** GitHub Actions. Source: `ActionCommand.cs` in actions/runner. */
export const github: Service = {
  variable: 'GITHUB_ACTIONS',
  debugVariable: 'RUNNER_DEBUG',
  // `::` at the start of a line, after any white space, and `##[` anywhere.
  commandStart: /^[\s\u200b-\u200f\u2060]*:(?=:)|##(?=\[)/g,
  maskCommands: [
    { start: /^\s*::add-mask(?: .*?)?::/i, escapes: /%(?:0D|0A|25)/g },
    { start: /##\[add-mask(?: [^\]]*)?\]/i, escapes: /%(?:0D|0A|3B|5D|25)/g },
  ],
  hasProblemMatchers: true,
  fold: (title, body, next) => `::group::${escaped(title)}\n${body}\n::endgroup::\n${next}`,
  annotate: (level, text) => `::${level}::${escaped(text)}`,
  mask: (secret) => `::add-mask::${escaped(secret)}`,
};
