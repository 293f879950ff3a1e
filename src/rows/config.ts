import { createCleaner } from '../format/sanitize';
import { createStyle } from '../format/theme';
import { RANK } from '../model/level';
import { defuse } from '../plain/ci/services';
import type { Look } from '../render/look';
import type { Undo } from '../runtime/timers';
import type { Setup } from './setup';

/** A setup, plus the values that are computed from it once rather than for every line. */
export type Settings = Setup & Look;

/**
 * A logger's settings. A derived logger inherits each setting from its parent until it sets its own.
 *
 * A parent holds no references to its children, or they could never be garbage collected. So a change only increments
 * a version number that the whole family shares, and each member recomputes its settings when they are next read.
 */
export class Config {
  readonly #source: Config | (() => Setup);
  readonly #family: { version: number; readonly watchers: Set<() => void> };
  #own: Partial<Setup> | undefined;
  /** Temporary overrides, such as recordLog's. They take precedence over the logger's own settings. */
  #forced: Partial<Setup> | undefined;
  /** Only on a root: the settings before any change. */
  #base: Settings | undefined;
  #settings: Settings | undefined;
  #version = -1;

  /** Creates a child of another config, or a root that calls `source` when its settings are first read. */
  constructor(source: Config | (() => Setup)) {
    this.#source = source;
    this.#family = typeof source === 'function' ? { version: 0, watchers: new Set() } : source.#family;
    if (typeof source === 'function') return;
    // A child starts with its parent's settings, so that `withField` need not recompute them.
    this.#settings = source.#settings;
    this.#version = source.#version;
  }

  /** The current settings. */
  get settings(): Settings {
    if (this.#version !== this.#family.version) this.#refreshWithAncestors();
    return this.#settings as Settings;
  }

  /** Changes settings of this logger, and so of the derived loggers that inherit them. */
  set(overrides: Partial<Setup>): void {
    this.#own = merge(this.#own ?? {}, overrides);
    this.#changed();
  }

  /** Calls `watcher` after every change to this logger's settings or a relative's, until the result is called. */
  onChange(watcher: () => void): Undo {
    const { watchers } = this.#family;
    watchers.add(watcher);
    return () => watchers.delete(watcher);
  }

  /**
   * Until the result is called, this root uses `base` in place of its original setup, and `forced` takes precedence
   * over anything that the program sets. Secrets that are already known stay hidden.
   */
  override(base: Setup, forced: Partial<Setup>): Undo {
    const before = [this.#base, this.#own, this.#forced] as const;
    if (this.#base) base.output.secrets.add(this.settings.output.secrets.given);
    this.#base = resolveSettings(base);
    this.#forced = forced;
    this.set({});
    return () => {
      [this.#base, this.#own, this.#forced] = before;
      this.#changed();
    };
  }

  #changed(): void {
    this.#family.version++;
    for (const watcher of this.#family.watchers) watcher();
  }

  /** Uses a loop, because recursion would overflow the stack on a long chain of derived loggers. */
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

function merge<T extends Partial<Setup>>(base: T, overrides: Partial<Setup>): T {
  return {
    ...base,
    ...overrides,
    bullets: { ...base.bullets, ...overrides.bullets },
    targetOptions: { ...base.targetOptions, ...overrides.targetOptions },
  };
}

function resolveSettings(setup: Setup): Settings {
  const { service, output } = setup;
  const ordinary = createCleaner(setup.color && !setup.sanitizeInput, output.secrets, setup.inCi);
  // The plain display defuses CI commands in its finished lines. The live display cannot, because that would change the
  // width of a frame after it was measured, so its text is defused on the way in.
  const clean =
    service && setup.renderer === 'live'
      ? Object.assign((text: string) => defuse(ordinary(text), service), ordinary)
      : ordinary;
  return {
    ...setup,
    rank: RANK[setup.level],
    clean,
    style: createStyle(setup, clean),
  };
}
