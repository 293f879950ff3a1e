/** Objects lie no deeper than this inside a field. */
const MAX_DEPTH = 8;

/**
 * The caller's objects that are being read, outermost first. Reading runs the caller's getters, and those may log:
 * one list for all lines ends a loop through a getter as it ends a loop within one object.
 */
const beingRead: unknown[] = [];

/** Why `value` cannot be read now, as the mark to show in its place. */
function obstacleTo(value: unknown): string | undefined {
  if (beingRead.includes(value)) return '[Circular]';
  return beingRead.length >= MAX_DEPTH ? '[too deep]' : undefined;
}

/** Runs `read`, which looks into `value`, unless that would go round in a circle or too deep. */
export function reading<V, T>(value: V, read: (value: V) => T): T | string {
  const obstacle = obstacleTo(value);
  if (obstacle) return obstacle;
  beingRead.push(value);
  try {
    return read(value);
  } finally {
    beingRead.pop();
  }
}
