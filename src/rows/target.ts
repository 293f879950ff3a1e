import type { Reader } from '../model/style';
import { invalid, oneOf } from '../model/validate';
import { CI_NAMES } from '../plain/ci/services';
import { currentService, isServiceLog, runsInCi, serviceReading } from '../render/ci/detect';
import { Relay } from '../render/ci/relay';
import type { Output } from '../render/output';
import {
  type ChosenRenderer,
  openOutput,
  RENDERER_NAMES,
  type RendererName,
  wantsTerminal,
} from '../render/select';
import {
  canAnimate,
  demandedColor,
  isForced,
  readSwitch,
  showsColor,
  showsUnicode,
} from '../terminal/streams/capabilities';
import { parentDisplay, rendererVariableApplies } from '../terminal/streams/nesting';
import { type NodeStream, stdioDescriptor } from '../terminal/streams/stream';
import type { LoggerOptions } from './options';
import { readVariable, type Warn } from './variables';

/** The options that say where a logger writes, and what can be shown there. */
type TargetOptions = Pick<LoggerOptions, 'stream' | 'renderer' | 'ci' | 'color' | 'unicode'>;

/** Where a logger writes and what can be shown there, from its options, the environment and the stream. */
export interface Target extends Reader {
  /** The options as they were given, so that `configure` can change one and keep the others. */
  readonly targetOptions: TargetOptions;
  readonly stream: NodeStream;
  readonly output: Output;
  /** Whether rows are rewritten in place, appended as lines, or only reported. */
  readonly renderer: 'live' | 'plain' | 'events';
  /** The descriptor of the process's terminal, if the log is shown there. */
  readonly terminal: number | undefined;
  /** Passes the masks and annotations that commands print on to the CI service, if there is one. */
  readonly relay: Relay | undefined;
}

/** Resolves the options against the stream and the environment variables. Throws for an invalid option. */
export function targetOf(options: TargetOptions, warn: Warn): Target {
  const stream: NodeStream = options.stream ?? process.stderr;
  if (typeof stream.write !== 'function') throw invalid('stream', stream, 'an object with a write(string) method');
  const detectsCi = options.ci === undefined;
  const named = options.ci ? oneOf('ci', options.ci, CI_NAMES) : undefined;
  const ci = detectsCi ? serviceReading(stdioDescriptor(stream)) : named;
  const animates = canAnimate(stream) && (isForced() || !(ci || isServiceLog(stream)));
  const renderer = chooseRenderer(options.renderer ?? 'auto', stream, animates, warn);
  const live = renderer === 'live' || wantsTerminal(renderer);
  // Events may be shown elsewhere, so they keep the caller's colours whatever this stream is.
  const sendsEvents = !live && renderer !== 'plain';
  const output = openOutput(renderer, stream);
  // A nested child's JSON is read by its parent, which passes the service's commands on.
  const reachesCiLog = !sendsEvents || (renderer === 'json' && parentDisplay(stream) !== undefined);
  let relay: Relay | undefined;
  if (ci && (reachesCiLog || renderer !== 'json')) relay = new Relay(ci, stream, output, reachesCiLog);
  else if (detectsCi || named) relay = maskRelay(output);
  return {
    targetOptions: options,
    stream,
    output,
    ci,
    service: ci ?? currentService(),
    inCi: ci !== undefined || runsInCi(),
    renderer: sendsEvents ? 'events' : live ? 'live' : 'plain',
    color: options.color ?? demandedColor() ?? (sendsEvents || ci !== undefined || showsColor(stream)),
    unicode: options.unicode ?? showsUnicode(stream),
    words: readSwitch('ACCESSIBLE') === true,
    terminal: stream.isTTY && !ci && renderer !== 'json' ? stdioDescriptor(stream) : undefined,
    relay,
  };
}

function chooseRenderer(
  option: NonNullable<TargetOptions['renderer']>,
  stream: NodeStream,
  animates: boolean,
  warn: Warn,
): ChosenRenderer {
  if (wantsTerminal(option)) {
    const ordinary = chooseRenderer('auto', stream, animates, warn);
    return ordinary === 'live' ? option : ordinary;
  }
  if (typeof option === 'object') {
    if (typeof option.render === 'function') return option;
    throw invalid(
      'renderer',
      option,
      `one of ${RENDERER_NAMES.join(', ')}, or an object with a render(event) method`,
    );
  }
  let name = oneOf('renderer', option, RENDERER_NAMES);
  const parse = (text: string): RendererName => oneOf('renderer', text.toLowerCase(), RENDERER_NAMES);
  if (name === 'auto' && rendererVariableApplies(stream))
    name = readVariable('BULLETS_RENDERER', parse, warn) ?? name;
  if (name !== 'auto') return name;
  return animates ? 'live' : 'plain';
}

/** Masks must reach the service even if the logger writes elsewhere, or writes JSON. They go to stderr then. */
function maskRelay(output: Output): Relay | undefined {
  const service = serviceReading(2);
  return service && new Relay(service, process.stderr, output, false);
}
