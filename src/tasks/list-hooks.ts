import type { Gate } from '../work/gate';
import type { Task } from './task';

/** What a list adds to the task of one of its items. */
export interface ListHooks {
  /** Is awaited before the work. If it gives `false`, the task resolves without the work. */
  readonly prepare?: ((task: Task) => Promise<boolean>) | undefined;
  /** Is held while a failure in the task may be final. No attempt calls its work while anyone holds it. */
  readonly gate?: Gate | undefined;
  /** Whether the list has items with an `undo`, which may follow this task's failure as a rollback would. */
  readonly hasUndos?: boolean;
  /** Is told once of the task's final failure or cancellation, and before the rollback, which may take long. */
  readonly onFailure?: (error: unknown) => void;
}
