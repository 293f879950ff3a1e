import { build } from 'esbuild';

/** Packages that esbuild resolves to a module of ours. */
export const alias = {
  picocolors: './scripts/lazy-picocolors.js',
  'fast-string-width': './scripts/lazy-string-width.js',
};

/**
 * Bundles the worker thread of `keepSpinning` into one script. The build embeds it as a string, because a user's
 * bundler would leave a separate file behind. It is minified, since it repeats modules that the package already holds.
 */
export async function painterThreadSource() {
  const { outputFiles } = await build({
    entryPoints: ['src/terminal/background/thread.ts'],
    bundle: true,
    platform: 'node',
    target: 'node20',
    minify: true,
    write: false,
    alias,
  });
  return outputFiles[0].text;
}
