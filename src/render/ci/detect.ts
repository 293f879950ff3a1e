import type { CiName } from '../../model/style';
import { CI_NAMES, SERVICES } from '../../plain/ci/services';
import { builtin } from '../../runtime/builtin';
import { readSwitch } from '../../terminal/streams/capabilities';
import { type NodeStream, stdioDescriptor } from '../../terminal/streams/stream';

/** The service that this process runs under, if it is one of those. */
export function currentService(): CiName | undefined {
  return CI_NAMES.find((name) => readSwitch(SERVICES[name].variable));
}

/** Whether the service that this process runs under has been asked for a debug run. */
export function isDebugRun(): boolean {
  const name = currentService();
  const variable = name && SERVICES[name].debugVariable;
  return variable !== undefined && readSwitch(variable) === true;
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
