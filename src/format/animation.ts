import { type Animation, FRAME_MS } from '../model/style';
import { invalid, notNegative, oneOf } from '../model/validate';
import type { Cleaner } from '../model/value';
import { oneLine } from './sanitize';
import { showable } from './theme';
import { padTo, widthOf } from './width';

/** An animation that ships with the package. */
export type AnimationName = 'dots' | 'circle' | 'bounce' | 'line' | 'gh';

const ANIMATIONS: Record<AnimationName, Animation> = {
  dots: { frames: [...'⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏'] },
  circle: { frames: [...'◐◓◑◒'] },
  bounce: { frames: [...'⠁⠂⠄⡀⢀⠠⠐⠈'] },
  line: { frames: [...'-\\|/'] },
  gh: { frames: [...'⣾⣽⣻⢿⡿⣟⣯⣷'] },
};

const NAMES = Object.keys(ANIMATIONS) as AnimationName[];

/**
 * Validates and cleans an animation. Frames are padded to one width, so that the text after them does not move. If
 * the terminal cannot show them, ASCII frames are used instead.
 */
export function prepareAnimation(choice: AnimationName | Animation, unicode: boolean, clean: Cleaner): Animation {
  if (typeof choice !== 'object' || choice === null) {
    const name = oneOf('animation', choice, NAMES);
    return ANIMATIONS[unicode ? name : 'line'];
  }
  if (!isFrameList(choice.frames)) throw invalid('frames', choice.frames, 'a list of one or more strings');
  // A shorter interval would skip frames, and could land on the same one at every tick.
  const interval = Math.max(FRAME_MS, notNegative('interval', choice.interval) ?? 0);
  const frames = choice.frames.map((frame) => oneLine(clean(frame)));
  if (frames.some((frame) => showable(frame, unicode) !== frame)) return ANIMATIONS.line;
  const width = frames.reduce((widest, frame) => Math.max(widest, widthOf(frame)), 0);
  return { frames: frames.map((frame) => padTo(frame, width)), interval };
}

/** Whether `frames` can be animated. */
export function isFrameList(frames: unknown): frames is string[] {
  return Array.isArray(frames) && frames.length > 0 && frames.every((frame) => typeof frame === 'string');
}

/** The frame that an animation shows `elapsedMs` after it began. */
export function frameAt(animation: Animation, elapsedMs: number): string {
  const { frames, interval } = animation;
  const step = Math.floor(elapsedMs / (interval || FRAME_MS));
  return frames[step > 0 && step < Infinity ? step % frames.length : 0] ?? '';
}
