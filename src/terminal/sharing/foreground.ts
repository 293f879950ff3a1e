import { statusOf } from '../../runtime/proc';
import { outputOf } from './children';

/** Nobody stops a job and sends it to the background in less time than this. */
const FRESH_MS = 20;
/** Without /proc an answer costs a process, so a background job asks no more often than this. */
const COSTLY_FRESH_MS = 1000;

/** Tells whether the shell has this process running in the background, and so has the terminal itself. */
export class Foreground {
  #inBackground = false;
  #askedAt = -Infinity;
  #hasProc = process.platform === 'linux';

  /** `wasStopped` says that the job has been stopped since the last call, which is the only way into the background. */
  isLost(now: number, wasStopped: boolean): boolean {
    if (process.platform === 'win32') return false;
    const age = now - this.#askedAt;
    const stale = this.#hasProc
      ? age >= FRESH_MS
      : age === Infinity || (this.#inBackground && age >= COSTLY_FRESH_MS);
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
