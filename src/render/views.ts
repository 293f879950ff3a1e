import { joinNames } from '../format/line';
import { formatTrail } from '../format/trail';
import { withErrorFields } from '../model/error-fields';
import { NO_FIELDS } from '../model/fields';
import { RANK } from '../model/level';
import type { Queue, WaitingList } from '../model/queue';
import { isActivity, type Row } from '../model/row';
import type { RowView } from '../model/row-view';
import { mergeTrails, type TrailLog } from '../model/trail';
import { entryOf } from '../runtime/shared';
import { sizeOf } from '../terminal/streams/device';
import type { Look } from './look';

/** One destination's copies of the rows. It decides where each row stands, and how much of it is shown. */
export class RowViews {
  /** The views of the rows that may be published again, or that other rows refer to. */
  readonly #views = new WeakMap<Row, RowView>();
  readonly #queues = new WeakMap<WaitingList, Queue | null>();
  readonly #ids: { last: number };
  readonly #timed: boolean;
  readonly #groups: boolean;

  /**
   * `ids` numbers the views. If `timed` is false, nothing in a view depends on the clock or the machine.
   * If `groups` is false, no task counts as grouped.
   */
  constructor(ids: { last: number }, { timed, groups }: { timed: boolean; groups: boolean }) {
    this.#ids = ids;
    this.#timed = timed;
    this.#groups = groups;
  }

  /** The view of a row, if it has been published here. */
  get(row: Row): RowView | undefined {
    return this.#views.get(row);
  }

  /** The view of a row, with the row's present facts. It is placed when the row is first seen. */
  update(row: Row, look: Look): RowView {
    const isKept = row.kind === 'handle' || row.step === 'start' || isActivity(row.kind);
    const view = isKept ? entryOf(this.#views, row, () => this.#place(row, look)) : this.#place(row, look);
    this.#copy(row, view, look);
    if (row.frozen) view.frozen = this.#copy(row.frozen, { ...view, frozen: undefined }, look);
    return view;
  }

  /**
   * The view of a plain line, which has no facts but those that `#place` copies. Copying all that a row may
   * have would make formatting a line a fifth slower.
   */
  ofLine(row: Row, look: Look): RowView {
    const view = this.#place(row, look);
    if (row.errors.length > 0) this.#explainErrors(row, view, look);
    return view;
  }

  /** A list's waiting items as a display gets them, or `null` if the level or `maxDepth` hides them. */
  queueOf(list: WaitingList, look: Look): Queue | null {
    return entryOf(this.#queues, list, () => {
      const pattern = this.update(list.pattern, look);
      if (!isVisible(pattern, look)) return null;
      // The id sorts an item after all rows that have started.
      const itemFor = (message: string): RowView => ({
        ...pattern,
        id: Number.MAX_SAFE_INTEGER,
        waiting: true,
        message,
      });
      return {
        parent: pattern.parent,
        depth: pattern.depth,
        get size(): number {
          return list.size;
        },
        first: (count) => list.titles(count).map(itemFor),
      };
    });
  }

  #place(row: Row, look: Look): RowView {
    // A task that started before this destination was added has no view yet, and so counts as hidden.
    const owner = row.owner && (this.#views.get(row.owner) ?? this.update(row.owner, look));
    // A hidden or transient task has no line to indent under, so the rows inside it are labelled with its name.
    const hidden = owner !== undefined && (!owner.shown || owner.transient === true);
    return {
      kind: row.kind,
      order: row.order,
      owner,
      padding: row.padding,
      level: row.level,
      outcome: row.outcome,
      message: row.message,
      fields: row.fields,
      errors: NO_FIELDS,
      running: row.running,
      explained: row.explained,
      prefix: row.prefix,
      // The clock is only read if needed, because that is a tenth of the cost of a line.
      time: look.style.timestamps ? Date.now() : 0,
      id: ++this.#ids.last,
      parent: hidden ? owner.parent : owner,
      within: hidden ? hiddenNames(owner) : (row.within ?? ''),
      depth: row.padding + (owner ? owner.depth + (hidden ? 0 : 1) : 0),
      style: look.style,
      shown: false,
      showAt: this.#timed ? row.delayEnd : undefined,
    };
  }

  #copy(row: Row, view: RowView, look: Look): RowView {
    const { style, stream, isTee = false } = look;
    const { owner, within, time } = view;
    Object.assign(view, row);
    (view as { owner: RowView['owner'] }).owner = owner;
    view.within = within;
    view.style = style;
    // A display may keep a view for long, and an error can hold megabytes.
    view.errors = NO_FIELDS;
    if (row.grouped && !this.#groups) view.grouped = undefined;
    if (row.joinsGroup && view.parent?.grouped) view.grouped = true;
    if (row.meter && isTee) view.samplesCopy = true;
    // A running row keeps the time at which it started.
    if (row.time === 0 && style.timestamps)
      view.time = (row.running && row.kind !== 'handle' && time) || Date.now();
    if (row.errors.length > 0 || view.errorKeys) this.#explainErrors(row, view, look);
    if (row.trail) this.#explainTrail(row, row.trail, view);
    // `failed` alone would not say what has failed if the level has hidden the step's first line.
    if (row.heading && row.outcome === 'error' && !this.#views.get(row.heading)?.shown)
      view.message = `${look.clean.secrets.redact(row.heading.message)} failed`;
    if (row.layOut) {
      const { columns } = sizeOf(stream);
      view.message = row.layOut({
        style,
        depth: view.depth,
        columns,
        fits: stream.isTTY === true,
        timed: this.#timed,
        isTee,
      });
      view.layOut = undefined;
    }
    return view;
  }

  #explainTrail({ printsTrail, outcome }: Row, trail: TrailLog, view: RowView): void {
    const form = view.style.level === 'debug' ? 'detailed' : 'brief';
    if (this.#timed) view.trail = trail.withErrorFields(() => form);
    if (!printsTrail || outcome !== 'error' || !trail.latest) return;
    // At debug level a note has been logged with its stack already. Fields that were given to the task have not.
    const printed = this.#timed ? trail.withErrorFields(({ message }) => (message ? 'brief' : form)) : trail;
    view.detail = formatTrail(mergeTrails([printed]), trail.attempt);
  }

  #explainErrors({ message, fields, errors }: Row, view: RowView, { style, clean }: Look): void {
    view.errorKeys = errors.map(([key]) => key);
    view.fieldsBelow = view.errorKeys.includes(undefined) && message.includes('\n');
    if (this.#timed) view.fields = withErrorFields(fields, errors, clean, style.level === 'debug');
  }
}

/** Whether a row passes the level and `maxDepth`. */
export function isVisible(row: RowView, { rank, style: { maxDepth } }: Look): boolean {
  if (row.atAnyLevel) return true;
  const tooDeep = maxDepth !== Infinity && isActivity(row.kind) && !row.undoing && nestingOf(row) > maxDepth;
  return (
    RANK[row.level] >= Math.max(rank, tooDeep ? RANK.warn : 0) && row.outcome !== 'stopped' && !row.countedOnly
  );
}

/** The names of `owner` and of the hidden tasks around it, up to the nearest task that is shown. */
function hiddenNames(owner: RowView): string {
  let names = '';
  for (let task: RowView | undefined = owner; task && task !== owner.parent; task = task.owner)
    names = joinNames(task, names);
  return names;
}

function nestingOf(row: Row): number {
  let nesting = 0;
  for (let task = row.owner; task; task = task.owner) nesting++;
  return nesting;
}
