/** The deepest nesting of objects that is read inside a field. */
export const MAX_DEPTH = 8;

/**
 * The caller's objects that are being read, outermost first. The list is global because reading runs the caller's
 * getters, and a getter may log its own object again. That cycle is then found like any other.
 */
const beingRead: unknown[] = [];

/** Runs `read(value)`, or returns a marker such as `[Circular]` if that would be circular or too deep. */
export function reading<V, T>(value: V, read: (value: V) => T): T | string {
  if (beingRead.includes(value)) return '[Circular]';
  if (beingRead.length >= MAX_DEPTH) return '[too deep]';
  beingRead.push(value);
  try {
    return read(value);
  } finally {
    beingRead.pop();
  }
}
