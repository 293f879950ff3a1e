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
  #forced: Overrides | undefined;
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
    if (this.#version !== this.#family.version) this.#refreshWithAncestors();
    return this.#settings as Settings;
  }

  /** Gives this logger, and those that follow it, settings of its own. */
  set(overrides: Overrides): void {
    this.#own = merge(this.#own ?? {}, overrides);
    this.#family.version++;
  }

  /** Until the result is called, a root takes `base` for its set-up, and has `forced` whatever is set meanwhile. */
  override(base: Setup, forced: Overrides): Undo {
    const before = [this.#base, this.#own, this.#forced] as const;
    if (this.#base) base.output.secrets.add(this.settings.output.secrets.given);
    this.#base = resolveSettings(base);
    this.#forced = forced;
    this.set({});
    return () => {
      [this.#base, this.#own, this.#forced] = before;
      this.#family.version++;
    };
  }

  /** A loop, since a line of descent can be longer than the stack is deep. */
  #refreshWithAncestors(): void {
    const stale: Config[] = [];
    let config: Config | (() => Setup) = this;
    while (typeof config !== 'function' && config.#version !== this.#family.version) {
      stale.push(config);
      config = config.#source;
    }
    for (const config of stale.reverse()) config.#refresh();
  }

  #refresh(): void {
    const source = this.#source;
    if (typeof source === 'function') this.#base ??= resolveSettings(source());
    const inherited = this.#base ?? (source as Config).settings;
    this.#settings = this.#own ? resolveSettings(merge(inherited, { ...this.#own, ...this.#forced })) : inherited;
    this.#version = this.#family.version;
  }
}

function merge<T extends Overrides>(base: T, overrides: Overrides): T {
  return { ...base, ...overrides, bullets: { ...base.bullets, ...overrides.bullets } };
}

function resolveSettings(setup: Setup): Settings {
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
