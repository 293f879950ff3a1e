/**
 * Who has the terminal. If several apply, the first one listed counts.
 * - `neighbour`: the reader of our pipe, a parallel make, the shell, or another version of this package.
 * - `suspended`: the code inside `suspend()`, or an interactive command.
 * - `child`: a child process that inherits the terminal.
 * - `overlay`: the dashboard.
 * - `unfinishedLine`: other code in this process, which has begun a line and not ended it.
 * - `prompt`: an open prompt.
 * - `us`: nobody else. Only now are running rows on the screen.
 */
export type Occupant = 'neighbour' | 'suspended' | 'child' | 'overlay' | 'unfinishedLine' | 'prompt' | 'us';

/** What the coordinator does while somebody has the terminal. */
export interface Rules {
  /**
   * How a final line is written. `direct` skips the layout if nothing of ours is on the screen. `freshLine` first goes
   * to the start of an empty line, because a writer that we cannot see may have left the cursor anywhere.
   */
  readonly line: 'direct' | 'layout' | 'freshLine';
  /** What the ticker draws. With `nothing` it is stopped, until an event tells us that the terminal is free. */
  readonly ticks: 'rows' | 'overlay' | 'nothing';
}

/** The rules for each occupant. */
export const RULES: Record<Occupant, Rules> = {
  neighbour: { line: 'layout', ticks: 'nothing' },
  suspended: { line: 'freshLine', ticks: 'nothing' },
  child: { line: 'freshLine', ticks: 'nothing' },
  overlay: { line: 'layout', ticks: 'overlay' },
  unfinishedLine: { line: 'layout', ticks: 'nothing' },
  // A prompt does not announce its end, so the ticker keeps trying. Its frames are empty until then.
  prompt: { line: 'direct', ticks: 'rows' },
  us: { line: 'direct', ticks: 'rows' },
};
