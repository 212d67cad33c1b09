// Lists of numbers, as typed into one box.
import { parseNumber } from '../fields.js';

/**
 * Splits a list whose entries hold no commas, such as names or whole numbers.
 * @param {string} text
 */
export function splitWords(text) {
  return text.split(/[\s,;]+/).filter(Boolean);
}

/**
 * Reads "0.5, 1.5", or with semicolons between the numbers, "0,5; 1,5".
 * @param {string} text
 */
export function parseList(text) {
  const words = text.split(/[\s;]+|,(?!\d)/).filter(Boolean);
  if (text.includes(';')) return words.map(parseNumber);
  const doubtful = words.find((word) => /^[-+−]?\d+,\d+(e[-+−]?\d+)?$/i.test(word));
  if (doubtful) throw new Error(`“${doubtful}” can be read in two ways; write ${doubtful.replace(',', '.')} for one number, or ${doubtful.replace(',', ', ')} for two`);
  return splitWords(text).map(parseNumber);
}

/**
 * Reads stretches such as "5 to 8, 12 to 13.5", or "5 to 8; 12 to 13,5".
 * @param {string} text
 * @returns {[number, number][]}
 */
export function parseStretches(text) {
  return text.split(text.includes(';') ? /;|,(?!\d)/ : ',').filter((part) => part.trim()).map((part) => {
    const ends = part.trim().split(/\s*(?:to|–|\.\.|(?<=\d\s*)-)\s*/);
    if (ends.length !== 2) throw new Error(`“${part.trim()}” is not a stretch of time; write it like 5 to 8`);
    return [parseNumber(ends[0]), parseNumber(ends[1])];
  });
}
