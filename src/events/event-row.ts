import { isFrameList, prepareAnimation } from '../format/animation';
import { unknownPlaceholder } from '../format/template';
import { setRetriableAttempt } from '../model/attempt';
import { clampBarWidth } from '../model/choices';
import { captureFields, readFields } from '../model/fields';
import { LEVELS } from '../model/level';
import { BAR_STYLES, createMeter, type Meter } from '../model/meter';
import { elapsedOf, endRow, OUTCOME_LEVELS, type Outcome, type Row, setHandleMeter, setPaused } from '../model/row';
import type { Animation } from '../model/style';
import { COLOR_NAMES } from '../model/theme';
import { TrailLog } from '../model/trail';
import { isOneOf, quantity } from '../model/validate';
import type { RowControl } from '../rows/row-control';
import { now } from '../runtime/timers';

/** An event from a file or another process. It is not trusted: text is cleaned, and invalid values are ignored. */
export type ForeignEvent = Readonly<Record<string, unknown>>;

const OUTCOMES = Object.keys(OUTCOME_LEVELS) as Outcome[];
/** The largest time that a `Date` can hold. Formatting a later one would fail. */
const LATEST_TIME = 8.64e15;

/** Marks the row as running, with the event's animation, template and delay. */
export function startFromEvent(control: RowControl, event: ForeignEvent): void {
  const { row } = control;
  row.running = true;
  row.startedAt = now() - (quantity(event.elapsed) ?? 0);
  row.animation = animationFrom(control, event);
  const template = typeof event.template === 'string' ? control.word(event.template) : undefined;
  if (template !== undefined && !unknownPlaceholder(template)) row.template = template;
  const delay = quantity(event.delay);
  if (delay) row.delayEnd = now() + delay;
}

/** Copies the event's state to the row. */
export function applyEvent(control: RowControl, event: ForeignEvent): void {
  const { row } = control;
  const lines = (list: unknown): string[] | undefined =>
    Array.isArray(list) ? list.flatMap((line) => control.text(line).split('\n')) : undefined;
  const level = isOneOf(event.level, LEVELS) ? event.level : undefined;
  const outcome = isOneOf(event.outcome, OUTCOMES) ? event.outcome : undefined;

  setPaused(row, false, now());
  if (event.type === 'end') {
    endRow(row, outcome ?? impliedOutcome(level), now());
    // The row shows its recorded duration, however fast the events are replayed.
    row.startedAt = (row.stoppedAt ?? 0) - (quantity(event.elapsed) ?? elapsedOf(row, now()));
  } else if (!row.animation) row.outcome = outcome;
  row.level = level ?? row.level;
  row.time = Math.min(LATEST_TIME, quantity(event.time) ?? Date.now());
  if (row.kind !== 'blank') control.setMessage(event.message);
  if (event.fields !== undefined) row.fields = fieldsFrom(control, event.fields);
  if (typeof event.within === 'string') row.within = control.word(event.within);
  row.reason = typeof event.reason === 'string' ? control.text(event.reason) : undefined;
  row.bullet = typeof event.bullet === 'string' ? control.word(event.bullet) : undefined;
  row.color = event.color === false || isOneOf(event.color, COLOR_NAMES) ? event.color : undefined;
  for (const flag of ['explained', 'collapse', 'transient', 'grouped', 'waiting', 'undoing'] as const) {
    if (event[flag] === true) row[flag] = true;
  }
  setRetriableAttempt(row, quantity(event.retriable));
  row.fieldsBelow = event.fieldsBelow === true || undefined;
  row.bare = event.bare === true || undefined;
  // A summary that is shown inside a task does not sum up this run.
  if (event.summary === true && !row.owner) row.summary = true;
  row.step = stepFrom(control, event.step);
  if (event.type === 'update' && row.animation && event.animation !== undefined) {
    row.animation = animationFrom(control, event);
  }
  row.detail = lines(event.detail);
  // A running command's last line may stop in the middle of a secret that only this process knows. Cut that part off.
  const { secrets } = control.origin.config.settings.output;
  if (row.running) row.detail = row.detail?.map((line) => line.slice(0, secrets.safeCut(line, line.length)));
  row.output = lines(event.output);

  const meter = meterFrom(control, event.progress);
  if (row.kind === 'handle') setHandleMeter(row, meter, now());
  else row.meter = meter;
  if (row.outcome === 'unfinished' || row.outcome === 'stopped') row.running = false;
  if (event.paused === true && row.running) setPaused(row, true, now());
}

/** Adds the event's note to the row's trail, and returns whether there was a note. */
export function noteFromEvent(control: RowControl, { note }: ForeignEvent): boolean {
  const { attempt, message, fields } = Object(note);
  if (typeof message !== 'string') return false;
  const { row } = control;
  row.trail ??= new TrailLog();
  row.trail.add({
    task: row.message,
    attempt: quantity(attempt) ?? 1,
    message: control.text(message),
    fields: Object.fromEntries(fieldsFrom(control, fields)),
  });
  return true;
}

function fieldsFrom({ origin }: RowControl, fields: unknown): Row['fields'] {
  return captureFields(readFields(fields), origin.config.settings.clean);
}

function animationFrom({ origin }: RowControl, event: ForeignEvent): Animation {
  const { unicode, clean } = origin.config.settings;
  const { frames, interval } = Object(event.animation);
  return prepareAnimation(isFrameList(frames) ? { frames, interval: quantity(interval) } : 'dots', unicode, clean);
}

function stepFrom(control: RowControl, step: unknown): Row['step'] {
  const { title, elapsed } = Object(step);
  if (typeof title === 'string') return { title: control.text(title), elapsed: quantity(elapsed) ?? 0 };
  return step === 'start' ? step : undefined;
}

function impliedOutcome(level: Row['level'] | undefined): Outcome {
  if (level === 'error' || level === 'fatal') return 'error';
  return level === 'warn' ? 'warning' : 'success';
}

/** The row's meter, moved to the event's position. The event's rate is ignored: the meter measures its own. */
function meterFrom(control: RowControl, progress: unknown): Meter | undefined {
  if (typeof progress !== 'object' || progress === null) return undefined;
  const { position, total, unit, style, width } = progress as ForeignEvent;
  const meter = control.row.meter ?? createMeter(quantity(position) ?? 0);
  meter.position = quantity(position) ?? 0;
  meter.total = quantity(total);
  meter.unit = typeof unit === 'string' ? control.word(unit) : undefined;
  meter.style = isOneOf(style, BAR_STYLES) ? style : undefined;
  meter.width = quantity(width) && clampBarWidth(width as number);
  return meter;
}
