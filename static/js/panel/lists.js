// Lists of numbers, as typed into one box.
import { parseNumber } from '../fields.js';

/** @param {string} text */
export function parseList(text) {
  return text.split(/[\s,;]+/).filter(Boolean).map(parseNumber);
}

/**
 * Reads stretches such as "5 to 8, 12 to 13.5".
 * @param {string} text
 * @returns {[number, number][]}
 */
export function parseStretches(text) {
  return text.split(/[,;]/).filter((part) => part.trim()).map((part) => {
    const ends = part.trim().split(/\s*(?:to|–|\.\.|(?<=\d\s*)-)\s*/);
    if (ends.length !== 2) throw new Error(`“${part.trim()}” is not a stretch of time; write it like 5 to 8`);
    return [parseNumber(ends[0]), parseNumber(ends[1])];
  });
}
