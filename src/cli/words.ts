import { environmentWith, findProgram } from '../commands/environment';
import { quote } from '../commands/quote';
import { UsageError } from './usage';

/** The file that a command of `run` would start for this name. */
export function findLocalProgram(name: string): string | undefined {
  return findProgram(name, environmentWith({}, { preferLocal: true }));
}

/** Quotes a word that follows `line` in a command. A plain word stays as it is, since the command is also shown. */
export function quoteWord(word: string, line = ''): string {
  try {
    return /^[\w./:@+-]+$/.test(word) ? word : quote(word, true, line, findLocalProgram);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}
