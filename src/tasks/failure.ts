import { formatTrail } from '../format/trail';
import { followsFrom } from '../model/error-text';
import { mergeFields } from '../model/fields';
import type { Row } from '../model/row';
import { mergeTrails } from '../model/trail';
import { toText } from '../model/value';
import type { RowControl } from '../rows/row-control';

/** Failures of subtasks that a task remembers. */
const MAX_EXPLAINED = 10_000;

/** The failures whose reasons the rows inside a task have given, so that the task does not give them again. */
export class Explained {
  #errors: Set<unknown> | undefined;

  /** Takes note that a subtask has printed the reason for `error`. */
  readonly add = (error: unknown): void => {
    this.#errors ??= new Set();
    this.#errors.add(error);
    if (this.#errors.size > MAX_EXPLAINED) this.#errors.delete(this.#errors.values().next().value);
  };

  /** Whether `error` only passes on what is explained. */
  covers(error: unknown): boolean {
    return followsFrom(error, this.#has);
  }

  /** Gives a failed row as much of the reason as has not been printed. */
  describe(control: RowControl, error: unknown): void {
    const { row, origin } = control;
    if (this.covers(error)) row.explained = true;
    if (this.#has(error)) return;
    row.fields = mergeFields(row.fields, [['error', toText(error, origin.config.settings.clean, this.#has)]]);
    origin.addStack(row, error);
  }

  readonly #has = (error: unknown): boolean => this.#errors?.has(error) === true;
}

/** The trail of a failed task, as the lines under it. */
export function trailLinesOf({ trail }: Row): string[] | undefined {
  return trail?.numbered.length ? formatTrail(mergeTrails([trail]), trail.attempt) : undefined;
}
