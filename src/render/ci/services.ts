import { stripLinks, stripStyles } from '../../format/ansi';
import type { CiName } from '../../model/style';
import { builtin } from '../../runtime/builtin';
import { readSwitch } from '../../terminal/streams/capabilities';
import { type NodeStream, stdioDescriptor } from '../../terminal/streams/stream';
import { azure } from './azure';
import { buildkite } from './buildkite';
import { github } from './github';
import { gitlab } from './gitlab';
import type { Service } from './service';
import { teamcity } from './teamcity';

/** The services whose logs have markup. All of them show colour. */
export const SERVICES: Readonly<Record<CiName, Service>> = { github, gitlab, azure, teamcity, buildkite };

/** The values that the option `ci` accepts. */
export const CI_NAMES = Object.keys(SERVICES) as CiName[];

/** The service that this process runs under, if it is one of those. */
export function currentService(): CiName | undefined {
  return CI_NAMES.find((name) => readSwitch(SERVICES[name].variable));
}

/** Whether this process runs under any CI service, including one whose log has no markup. */
export function runsInCi(): boolean {
  return currentService() !== undefined || Boolean(readSwitch('CI') || readSwitch('JENKINS_URL'));
}

/** The service whose log gets what is written to stdout (1) or stderr (2). None does if that is a file. */
export function serviceReading(descriptor: 1 | 2 | undefined): CiName | undefined {
  const name = currentService();
  if (!name || !descriptor) return undefined;
  // A stream with a native handle is a pipe or a terminal. `fstat` would call it a file while a test uses mock-fs.
  if ('_handle' in (descriptor === 1 ? process.stdout : process.stderr)) return name;
  try {
    return builtin('fs').fstatSync(descriptor).isFile() ? undefined : name;
  } catch {
    // The descriptor is closed, so nothing will be written anyway.
    return name;
  }
}

/** Whether `stream` is a service's log. Some services, such as Jenkins, provide a pty without setting `CI`. */
export function isServiceLog(stream: NodeStream): boolean {
  const descriptor = stdioDescriptor(stream);
  return Boolean(descriptor && (serviceReading(descriptor) || readSwitch('JENKINS_URL')));
}

/** `text` with a space in everything that the service would run as a command, and without links that it garbles. */
export function defuse(text: string, name: CiName): string {
  const { commandStart, garblesLinks } = SERVICES[name];
  const lines = (garblesLinks ? stripLinks(text) : text).split('\n').map((line) => {
    const bare = stripStyles(line);
    // Colours can lie in the middle of a command, and the address of a link can hold a whole one.
    return bare.search(commandStart) < 0 && line.search(commandStart) < 0
      ? line
      : bare.replace(commandStart, '$& ');
  });
  return lines.join('\n');
}
