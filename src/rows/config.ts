import { createCleaner } from '../format/sanitize';
import { createStyle } from '../format/theme';
import { RANK } from '../model/level';
import type { Style } from '../model/style';
import type { Cleaner } from '../model/value';
import { defuse } from '../render/ci/services';
import type { Undo } from '../runtime/timers';
import type { Setup } from './setup';

/** A setup, with what follows from it worked out once. */
export interface Settings extends Setup {
  readonly rank: number;
  /** Whether an error brings its stack along. */
  readonly stacks: boolean;
  readonly style: Style;
  readonly clean: Cleaner;
}

/** What is set after a logger is made. */
export type Overrides = Partial<Setup>;

/**
 * A logger's settings: its parent's, until it is given its own. A parent does not know its children, or they
 * could never be collected. So a change only counts up the family's version, and each member catches up when asked.
 */
export class Config {
  readonly #source: Config | (() => Setup);
  readonly #family: { version: number };
  #own: Overrides | undefined;
  /** What wins over its own, while it is lent. */
  #pinned: Overrides | undefined;
  #base: Settings | undefined;
  #settings: Settings | undefined;
  #version = -1;

  /** A child of `source`, or a root whose setup is made on first use. */
  constructor(source: Config | (() => Setup)) {
    this.#source = source;
    this.#family = typeof source === 'function' ? { version: 0 } : source.#family;
    if (typeof source === 'function') return;
    this.#settings = source.#settings;
    this.#version = source.#version;
  }

  /** The settings now. */
  get settings(): Settings {
    return this.#version === this.#family.version ? (this.#settings as Settings) : this.#catchUp();
  }

  /** Gives this logger, and those that follow it, settings of its own. */
  set(overrides: Overrides): void {
    this.#own = { ...this.#own, ...overrides, bullets: { ...this.#own?.bullets, ...overrides.bullets } };
    this.#family.version++;
  }

  /** Until the result is called, a root takes `base` for its set-up, and has `pinned` whatever is set meanwhile. */
  lend(base: Setup, pinned: Overrides): Undo {
    const before = [this.#base, this.#own, this.#pinned] as const;
    if (this.#base) base.output.secrets.add(this.settings.output.secrets.given);
    this.#base = settle(base);
    this.#pinned = pinned;
    this.set({});
    return () => {
      [this.#base, this.#own, this.#pinned] = before;
      this.#family.version++;
    };
  }

  /** A loop, since a line of descent can be longer than the stack is deep. */
  #catchUp(): Settings {
    const stale: Config[] = [];
    let source: Config | (() => Setup) = this;
    for (; typeof source !== 'function' && source.#version !== this.#family.version; source = source.#source) {
      stale.push(source);
    }
    let settings: Settings;
    if (typeof source === 'function') {
      const root = stale.at(-1) as Config;
      root.#base ??= settle(source());
      settings = root.#base;
    } else settings = source.settings;

    for (const config of stale.reverse()) {
      const own = config.#own;
      if (own)
        settings = settle({
          ...settings,
          ...own,
          ...config.#pinned,
          bullets: { ...settings.bullets, ...own.bullets },
        });
      config.#settings = settings;
      config.#version = this.#family.version;
    }
    return settings;
  }
}

function settle(setup: Setup): Settings {
  const { service, output } = setup;
  const ordinary = createCleaner(setup.color && !setup.sanitizeInput, output.secrets, setup.inCi);
  // The plain display makes its own lines harmless to a CI service. A frame cannot be changed once it is measured.
  const clean =
    service && setup.renderer === 'live'
      ? Object.assign((text: string) => defuse(ordinary(text), service), ordinary)
      : ordinary;
  return {
    ...setup,
    rank: RANK[setup.level],
    stacks: setup.level === 'debug' && output.timed,
    clean,
    style: createStyle(setup, clean),
  };
}
