import type { Style, Tone } from '../model/style';
import { entryOf } from '../runtime/shared';
import { paint } from './ansi';
import { oneLine } from './sanitize';
import { paintBullet } from './theme';

const MAX_KEYS = 500;

const noKeys = (): Partial<Record<Tone, Keys>> => ({});

/** What stands before the value of a field. */
export interface Key {
  /** As the first field of its line, and as a later one. */
  readonly first: string;
  readonly next: string;
  /** On a line of its own. */
  readonly alone: string;
}

/** The keys of lines in one style and tone. They are kept, because joining and painting strings is most of a line's cost. */
export class Keys {
  static readonly #all = new WeakMap<Style, Partial<Record<Tone, Keys>>>();
  /** What stands around the fields of a line. */
  readonly open: string;
  readonly close: string;
  readonly #dims: boolean;
  readonly #known = new Map<string, Key>();
  readonly #style: Style;
  readonly #tone: Tone;

  /** The one set of keys for this style and tone. */
  static of(style: Style, tone: Tone): Keys {
    const byTone = entryOf(Keys.#all, style, noKeys);
    byTone[tone] ??= new Keys(style, tone);
    return byTone[tone];
  }

  private constructor(style: Style, tone: Tone) {
    this.#style = style;
    this.#tone = tone;
    const inColumn = style.fields === 'column';
    const [dim, endDim] = paint(style, 'dim', '|').split('|');
    this.#dims = style.color && !inColumn;
    this.open = inColumn ? ' ' : ` ${dim}(`;
    this.close = inColumn ? '' : `)${endDim}`;
  }

  /** The caller's text between `open` and `close`. Where its bold or dim ends, ours has to begin again. */
  inside(text: string): string {
    return this.#dims && text.includes('\x1b') ? text.replaceAll('\x1b[22m', '\x1b[22m\x1b[2m') : text;
  }

  /** The forms of the key of this name. */
  get(name: string): Key {
    return this.#known.get(name) ?? this.#create(name);
  }

  #create(name: string): Key {
    const style = this.#style;
    const text = oneLine(name);
    const color = style.colors[this.#tone];
    let key: Key;
    if (style.fields === 'column') {
      const alone = `${style.goreleaser ? paintBullet(style, this.#tone, text, color) : paint(style, color, text)}=`;
      key = { first: flat(this.open, alone), next: flat(' ', alone), alone };
    } else
      key = {
        first: flat(this.open, this.inside(text), '='),
        next: flat(', ', this.inside(text), '='),
        alone: paint(style, 'dim', `${text}=`),
      };
    if (this.#known.size >= MAX_KEYS) this.#known.clear();
    this.#known.set(name, key);
    return key;
  }
}

/** `+` would make a tree of the parts, which every write would have to walk again. */
function flat(...parts: string[]): string {
  return parts.join('');
}
