import { formatCount } from './format';

/** The first few items, and a count of the rest. */
export function formatList(items: readonly (string | number)[], mostNamed = 5): string {
  return items.slice(0, mostNamed).join(', ') + andMore(items.length - mostNamed);
}

/** As in " and 3 more", or nothing. */
export const andMore = (count: number): string =>
  count > 0 ? ` and ${formatCount(count)} more` : '';

export const quoteAll = (texts: readonly string[]): string =>
  texts.slice(0, 12).map(quote).join(', ') + andMore(texts.length - 12);

/** One message for all that is wrong, so that nobody has to run once for each problem. */
export function listProblems(problems: readonly string[]): string {
  const lines = problems.slice(0, 20);
  return lines.join('\n') + andMore(problems.length - lines.length).replace(' ', '\n… ');
}

/** Names an option as both programs and the command know it. */
export function option(name: string, example?: string | number): string {
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).replace('.', '-');
  return `the ${name} option (--${flag}${example === undefined ? '' : ` ${example}`})`;
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 39)}…` : text);
}
