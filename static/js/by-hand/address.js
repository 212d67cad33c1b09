// An arrangement in the query of the page's address. docs/by-hand.md gives the format.
import { parseNumber } from '../fields.js';
import { formatNumber } from '../format.js';
import { axis, errors, mostMembers, requestOf, withY, zip } from './arrangement.js';
import { linkKey } from './entry.js';

/** @import {Arrangement} from './types.js' */

const version = '1';
const keys = [linkKey, 'x', 'y', 'observed', 'error', 'bounded', 'seed'];

/**
 * @param {string} address
 * @param {Arrangement | null} arrangement Takes the place of any that the address holds.
 */
export function addressWith(address, arrangement) {
  const url = new URL(address);
  for (const key of keys) url.searchParams.delete(key);
  if (!arrangement) return url.href;
  // URLSearchParams would escape the commas.
  const own = Object.entries({ [linkKey]: version, ...requestOf(arrangement) }).map(([key, value]) => `${key}=${value}`);
  url.search = [url.searchParams.toString(), ...own].filter(Boolean).join('&');
  return url.href;
}

/**
 * @param {string} name
 * @param {string} text
 * @param {{low: number, high: number}} interval
 */
export function readNumber(name, text, { low, high }) {
  const value = parseNumber(text);
  if (value < low || value > high) throw new Error(`${name} must lie between ${formatNumber(low)} and ${formatNumber(high)}, and ${text.trim()} does not`);
  return value;
}

/**
 * Throws the reason why a query holds no arrangement.
 * @param {string} search
 * @returns {Arrangement}
 */
export function readAddress(search) {
  const query = new URLSearchParams(search);
  const format = query.get(linkKey) || version;
  if (format !== version) throw new Error(`it has format ${format}, which needs a newer Filterscope`);
  const bound = query.get('bounded') ?? 'false';
  if (bound !== 'true' && bound !== 'false') throw new Error('bounded must be true or false');
  const room = bound === 'true' ? { low: 0, high: axis.high } : axis;
  const [x, y] = ['x', 'y'].map((name) => (query.get(name) || null)?.split(',').map((text) => readNumber(name, text, room)) ?? []);
  if (x.length > mostMembers) throw new Error(`it has ${x.length} members, and the limit is ${mostMembers}`);
  if (query.has('y') && y.length !== x.length) throw new Error(`it has ${x.length} values of x and ${y.length} of y; it may have been cut short`);
  if (x.length > 0 && !query.has('observed')) throw new Error('it has no observed value; it may have been cut short');
  return {
    size: query.has('y') ? 2 : 1,
    members: query.has('y') ? zip(x, y) : x.map(withY),
    observed: readNumber('observed', query.get('observed') ?? '5', axis),
    error: readNumber('error', query.get('error') ?? '1', errors),
    bounded: bound === 'true',
    seed: Math.round(readNumber('seed', query.get('seed') ?? '1', { low: 0, high: 1e9 })),
  };
}
