import type { Label } from './types';

function compareCodePoints(a: string, b: string): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const difference = (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

export function compareLabels(a: Label, b: Label): number {
  return typeof a === 'string' ? compareCodePoints(a, String(b)) : Number(a) - Number(b);
}

export const indices = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
