import { stripLinks, stripStyles } from '../../format/ansi';
import type { CiName } from '../../model/style';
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
