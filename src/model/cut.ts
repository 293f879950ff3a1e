/**
 * Where to cut text for a CI log so that no word is split: at the last white space up to `limit`, or else after the
 * first word. A service masks only whole secrets, so it would show the start of one that had been cut.
 */
export function wordBoundary(text: string, limit: number): number {
  if (text.length <= limit) return text.length;
  for (let index = limit; index > 0; index--) if (/\s/.test(text.charAt(index))) return index;
  const rest = text.slice(Math.max(1, limit));
  return text.length - rest.length + rest.search(/\s|$/);
}
