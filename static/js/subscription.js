// Tells the server what the page is showing, so that it sends nothing else. docs/api.md explains the patterns.

/**
 * @typedef {object} Need
 * @property {number} [bits] For each value, between the least and the greatest. Without it, values are exact.
 * @property {number} [columns] Of a matrix whose columns each get a range of their own.
 * @property {number} [rate] A second. Without it, the part comes with every update.
 */
/** @typedef {Record<string, Need>} Needs By pattern, such as 'frame.filters.cloud' or 'recent.*.rmse'. */

/** Updates a second that are enough for a picture that glides between them. */
export const GLIDING = 9;

/** @type {Needs} */
const always = { 'frame.sensors': {}, 'frame.filters.scores': { rate: 2 } };
/** In a tab that is out of sight. */
const hiddenRate = 1;

/** What one part of the page needs, until it lets go. */
export class Claim {
  /** @type {Needs} */
  needs = {};
  /** Whether the server has answered, and so sent what was asked. */
  met = true;
  #changed;

  /** @param {(claim: Claim) => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  /** @param {Needs} needs */
  set(needs) {
    if (JSON.stringify(needs) === JSON.stringify(this.needs)) return this;
    this.needs = needs;
    this.met = false;
    this.#changed(this);
    return this;
  }

  release() {
    this.set({});
  }
}

export class Subscription {
  /** @type {Set<Claim>} */
  #claims = new Set();
  #send;
  #sent = { text: '', answered: Promise.resolve() };
  #scheduled = false;

  /** @param {(needs: Needs) => Promise<void>} send */
  constructor(send) {
    this.#send = send;
    document.addEventListener('visibilitychange', () => this.#flush());
  }

  claim() {
    return new Claim((claim) => {
      if (Object.keys(claim.needs).length > 0) this.#claims.add(claim);
      else this.#claims.delete(claim);
      // A view that is replaced by its like changes nothing.
      if (!this.#scheduled) queueMicrotask(() => this.#flush());
      this.#scheduled = true;
    });
  }

  /** Says it all again, on a new connection. */
  renew() {
    this.#sent.text = '';
    this.#flush();
  }

  #flush() {
    this.#scheduled = false;
    const asked = [...this.#claims].map((claim) => ({ claim, needs: claim.needs }));
    const wanted = [always, ...asked.map(({ needs }) => needs)].flatMap(Object.entries);
    const all = combine([['frame.t', { rate: Math.max(GLIDING, ...wanted.map(([, { rate }]) => rate ?? 0)) }], ...wanted]);
    if (document.hidden) for (const need of Object.values(all)) need.rate &&= Math.min(need.rate, hiddenRate);
    const text = JSON.stringify(all);
    if (text !== this.#sent.text) this.#sent = { text, answered: this.#send(all) };
    this.#sent.answered.then(
      () => asked.forEach(({ claim, needs }) => (claim.met ||= claim.needs === needs)),
      ({ code }) => code === 'limit' && setTimeout(() => this.renew(), 1000));
  }
}

/**
 * Gives each pattern the most that anyone asks of it.
 * @param {[string, Need][]} wanted
 * @returns {Needs}
 */
function combine(wanted) {
  /** @type {Needs} */
  const all = {};
  for (const [pattern, { bits, columns, rate }] of wanted.sort(([a], [b]) => Number(a > b) - Number(a < b))) {
    const other = all[pattern] ?? { bits, columns, rate };
    all[pattern] = {
      bits: bits && other.bits && Math.max(bits, other.bits),
      columns: columns ?? other.columns,
      rate: rate && other.rate && Math.max(rate, other.rate),
    };
  }
  return all;
}
