/** Four significant digits, with an exponent only for the very small and the very large. */
export function formatNumber(value: number): string {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) < 1e7)) {
    return String(value);
  }
  const rounded = Number(value.toPrecision(4));
  const size = Math.abs(rounded);
  return size < 1e-4 || size >= 1e7 ? rounded.toExponential() : String(rounded);
}

/** Not toLocaleString, whose first call takes as long as a small search. */
export function formatCount(count: number): string {
  if (count < 1000) return String(count);
  return String(count).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

export function formatBytes(bytes: number): string {
  if (bytes < 1e9) return `${Math.ceil(bytes / 1e6)} MB`;
  return `${formatCount(Math.round(bytes / 1e8) / 10)} GB`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 90) return `${seconds.toFixed(1)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function formatValue(value: unknown): string {
  if (typeof value === 'number') return formatNumber(value);
  if (typeof value === 'string' || typeof value === 'boolean') return String(value);
  return value === null || value === undefined ? '-' : '…';
}

export function formatParams(params: object): string {
  return Object.entries(params)
    .map(([name, value]) => `${name}=${formatValue(value)}`)
    .join(' ');
}

/** Right-aligned columns under a header. */
export function formatTable(
  header: readonly string[],
  rows: readonly (readonly unknown[])[],
): string {
  const lines = [header, ...rows.map((row) => row.map(formatValue))];
  const widths = header.map((_, j) =>
    lines.reduce((widest, line) => Math.max(widest, line[j]?.length ?? 0), 0),
  );
  return lines
    .map((line) => line.map((cell, j) => cell.padStart(widths[j] ?? 0)).join('  '))
    .join('\n');
}

/** Makes `console.log` show `toString()`. */
export abstract class Printable {
  abstract toString(): string;

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
