import { FRAME_MS } from '../../model/style';

/** The size of the token bucket for updates. It is refilled by one token a frame. */
const BURST = 12;
/** More lines than this in one frame are a flood. */
const FLOOD = 32;
/** The limit while a list has waiting items, which are all redrawn under each new line. */
const FLOOD_IN_LIST = 8;

/** Limits how often a whole terminal is redrawn between two frames. */
export class Pace {
  #frameAt = -Infinity;
  #lines = 0;
  #tokens = BURST;
  #refilledAt = 0;

  /** Whether it is time for a frame. Updates check this too, because the ticker cannot run in a synchronous loop. */
  frameDue(now: number): boolean {
    return now - this.#frameAt >= FRAME_MS || now < this.#frameAt;
  }

  /** Records that a frame was drawn. */
  countFrame(now: number): void {
    this.#frameAt = now;
    this.#lines = 0;
  }

  /** Records that a line was written. */
  countLine(): void {
    this.#lines++;
  }

  /** Whether lines come too fast to draw the running rows again under each. */
  flooded(now: number, inList: boolean): boolean {
    return this.#lines > (inList ? FLOOD_IN_LIST : FLOOD) && !this.frameDue(now);
  }

  /** Takes a token for drawing an update now, and says whether there was one. */
  allowUpdate(now: number): boolean {
    this.#tokens = Math.min(BURST, this.#tokens + Math.max(0, now - this.#refilledAt) / FRAME_MS);
    this.#refilledAt = now;
    if (this.#tokens < 1) return false;
    this.#tokens--;
    return true;
  }
}
