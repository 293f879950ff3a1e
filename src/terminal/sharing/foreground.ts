import { statusOf } from '../../runtime/proc';
import { outputOf } from './children';

/** How long an answer is cached. Nobody stops a job and sends it to the background faster than this. */
const CACHE_MS = 20;
/** Without /proc each check starts `ps`, so a background job checks only this often. */
const PS_CACHE_MS = 1000;

/** Tells whether this process is a background job, in which case the shell is using the terminal. */
export class Foreground {
  #inBackground = false;
  #askedAt = -Infinity;
  #hasProc = process.platform === 'linux';

  /** `wasStopped` says that the job has been stopped since the last call, which is the only way into the background. */
  inBackground(now: number, wasStopped: boolean): boolean {
    if (process.platform === 'win32') return false;
    const age = now - this.#askedAt;
    const stale = this.#hasProc ? age >= CACHE_MS : age === Infinity || (this.#inBackground && age >= PS_CACHE_MS);
    if (!stale && !wasStopped) return this.#inBackground;
    const [own = 0, inFront = 0] = this.#groups();
    this.#askedAt = now;
    // Without a controlling terminal, no group is in front.
    this.#inBackground = inFront > 0 && own !== inFront;
    return this.#inBackground;
  }

  /** This process's group, and the one that the terminal has in the foreground. */
  #groups(): number[] {
    const fields = this.#hasProc ? statusOf('self') : [];
    if (fields.length > 0) return [Number(fields[2]), Number(fields[5])];
    this.#hasProc = false;
    return outputOf('ps', ['-o', 'pgid=', '-o', 'tpgid=', '-p', `${process.pid}`])
      .trim()
      .split(/\s+/)
      .map(Number);
  }
}
