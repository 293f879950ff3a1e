import type { Service } from './service';

/** Cleaned text has no carriage return, the third character that the runner wants escaped. */
const escaped = (text: string): string => text.replaceAll('%', '%25').replaceAll('\n', '%0A');

/** GitHub Actions, after `ActionCommand.cs` in actions/runner. */
export const github: Service = {
  variable: 'GITHUB_ACTIONS',
  // `::` at the start of a line, after any white space, and `##[` anywhere.
  commandStart: /^[\s\u200b-\u200f\u2060]*:(?=:)|##(?=\[)/g,
  fold: (title, body, next) => `::group::${escaped(title)}\n${body}\n::endgroup::\n${next}`,
  annotate: (level, text) => `::${level}::${escaped(text)}`,
};
