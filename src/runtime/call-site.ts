/** With more stack frames than this, Node's report of an uncaught error would push the log that explains it off the screen. */
const MAX_FRAMES = 4;
/** The frame of the public method. It and the frames above it are the library's, and are left out. */
const PUBLIC_METHOD = /^\s+at \w*Logger\.(exec|tasks?) /;

/** Gives an error the stack of a call site. */
export type Locate = <E extends Error>(error: E) => E;

/**
 * Remembers the stack above `boundary`, and returns a function that gives it to an error. An error that is made
 * later, in a timer or when a child ends, would otherwise point at nothing that the caller wrote.
 */
export function callSite(boundary: (...args: never[]) => unknown): Locate {
  const site: { stack?: unknown } = {};
  Error.captureStackTrace(site, boundary);
  return (error) => {
    const frames = String(site.stack)
      .split('\n')
      .filter((line) => /^\s+at /.test(line) && !line.includes('node:internal'));
    const first = frames.findIndex((frame) => PUBLIC_METHOD.test(frame)) + 1;
    error.stack = [`${error.name}: ${error.message}`, ...frames.slice(first, first + MAX_FRAMES)].join('\n');
    return error;
  };
}
