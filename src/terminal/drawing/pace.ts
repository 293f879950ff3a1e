import { FRAME_MS } from '../../model/style';

/** Updates that may be drawn at once, after a quiet time. One more is earned with every frame. */
const BURST = 12;
/** More lines than this in one frame are a flood. */
const FLOOD = 32;
/** The same while a list waits, since each of its lines moves all that wait. */
const FLOOD_IN_LIST = 8;

/** Decides what is drawn now and what waits for the next frame. */
export class Pace {
  #frameAt = -Infinity;
  #lines = 0;
  #credit = BURST;
  #creditAt = 0;

  /** Whether the last frame is old. The ticker cannot run inside a synchronous loop, so callers ask too. */
  frameDue(now: number): boolean {
    return now - this.#frameAt >= FRAME_MS || now < this.#frameAt;
  }

  /** Takes note of a frame. */
  countFrame(now: number): void {
    this.#frameAt = now;
    this.#lines = 0;
  }

  /** Takes note of a line. */
  countLine(): void {
    this.#lines++;
  }

  /** Whether lines come too fast to draw the running rows again under each. */
  flooded(now: number, inList: boolean): boolean {
    return this.#lines > (inList ? FLOOD_IN_LIST : FLOOD) && !this.frameDue(now);
  }

  /** Whether an update may be drawn now. */
  allowUpdate(now: number): boolean {
    this.#credit = Math.min(BURST, this.#credit + Math.max(0, now - this.#creditAt) / FRAME_MS);
    this.#creditAt = now;
    if (this.#credit < 1) return false;
    this.#credit--;
    return true;
  }
}
