import { isInForeground, statusOf } from '../../runtime/proc';

/** How long an answer is cached. A person cannot stop a job and send it to the background this fast. */
const CACHE_MS = 20;
/** Without /proc each check starts `ps`, so a background job checks only this often. */
const PS_CACHE_MS = 1000;

/** Tells whether this process is a background job, in which case the shell is using the terminal. */
export class Foreground {
  #inBackground = false;
  #askedAt = -Infinity;
  #hasProc: boolean | undefined;

  /** `wasStopped` says that the job has been stopped since the last call, which is the only way into the background. */
  inBackground(now: number, wasStopped = false): boolean {
    this.#hasProc ??= process.platform === 'linux' && statusOf('self').length > 0;
    const age = now - this.#askedAt;
    const stale = this.#hasProc ? age >= CACHE_MS : age === Infinity || (this.#inBackground && age >= PS_CACHE_MS);
    if (!stale && !wasStopped) return this.#inBackground;
    this.#askedAt = now;
    this.#inBackground = isInForeground() === false;
    return this.#inBackground;
  }
}
