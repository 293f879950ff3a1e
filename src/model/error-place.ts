import { builtin } from '../runtime/builtin';

const BUGS = [TypeError, ReferenceError, RangeError, SyntaxError];

/** A stack frame with a place: `at name (file:line:column)`, or the same without a name and its parentheses. */
const FRAME = /^\s+at (?:async )?(?:.*? \((.+):(\d+):\d+\)|(.+):(\d+):\d+)$/;

/** A file of this package. It throws a `TypeError` for a wrong option, whose place is the caller's line. */
const OWN_FILE = /[\\/]node_modules[\\/]bullets-log[\\/]/;

/**
 * Where an error that looks like a bug was thrown: the file and line of its first frame outside Node. An error with a
 * code or a cause was made on purpose, as those of `fetch` and `new URL` are, and its text says enough.
 */
export function placeOfBug(error: Error): string | undefined {
  try {
    const { code, cause } = error as { code?: unknown; cause?: unknown };
    // An error from another realm, such as Jest's, is known only by its name.
    const isBug = BUGS.some((type) => error instanceof type || error.name === type.name);
    if (!isBug || (code ?? cause ?? undefined) !== undefined) return undefined;
    for (const frame of splitStack(error)[1].split('\n')) {
      const [, named, namedLine, file = named, line = namedLine] = FRAME.exec(frame) ?? [];
      if (file && !/^(node:|ext:|eval at |<anonymous>|native$)/.test(file) && !OWN_FILE.test(file))
        return `${shortPath(file)}:${line}`;
    }
  } catch {
    // A getter of the error has thrown. Its text says what can be read of it.
  }
  return undefined;
}

/** An error's stack in two parts: up to the end of its message, which may quote another stack, and the frames. */
export function splitStack(error: Error): [head: string, frames: string] {
  const stack = String(error.stack ?? error.name);
  const message = String(error.message);
  const start = stack.indexOf(message);
  const end = start < 0 ? 0 : start + message.length;
  return [stack.slice(0, end), stack.slice(end)];
}

/** A frame's file as a path, from the working directory if it is inside that. */
function shortPath(file: string): string {
  try {
    const path = file.startsWith('file:') ? builtin('url').fileURLToPath(file) : file;
    const folder = process.cwd() + (process.platform === 'win32' ? '\\' : '/');
    return path.startsWith(folder) ? path.slice(folder.length) : path;
  } catch {
    // The working directory has been deleted, or the URL is not one of this system's.
    return file;
  }
}
