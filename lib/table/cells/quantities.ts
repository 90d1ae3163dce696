import { MAX_GRADES, mostCommon } from './kinds';

const QUANTITY = /^([-+]?[$€£¥]?) ?\d[\d.,]* ?([$€£¥]|[\p{L}°µ/²³]{1,8})?$/u;

/** Whether texts are measurements with one unit, as "5.1 cm" and "$1,200" are, and not levels. */
export function areQuantities(texts: readonly string[]): boolean {
  const filled = texts.filter(Boolean);
  const units = filled.map((text) => {
    const [, before = '', after = ''] = QUANTITY.exec(text) ?? [];
    return before.replace(/[-+]/, '') + after;
  });
  const unit = mostCommon(units);
  const alike = filled.filter((_, i) => units[i] === unit);
  if (!unit || alike.length < 0.8 * filled.length) return false;
  return alike.some((text) => /\d[.,]\d/.test(text)) || new Set(alike).size > MAX_GRADES;
}
