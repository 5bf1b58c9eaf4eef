// What the simulator recorded, as page.go writes it. Money and payoffs are per slot.
// Users, APs and plans are numbered from 0, and so are rounds and slots, as in the tables.

/** @typedef {Uint8Array | Uint16Array | Uint32Array | Float32Array} Column */

/**
 * @typedef {object} Plan
 * @property {string} name
 * @property {boolean} opens whether its holder's AP takes guests
 * @property {boolean} pays whether he pays as a guest
 * @property {number} share what he gets of the payments at his AP
 * @property {number} fee what he pays the operator
 */

/**
 * A stretch of the slots of one round.
 * @typedef {object} Film
 * @property {number} round
 * @property {number} first the slot of the round at which it starts
 * @property {number} slots
 * @property {Record<"ap" | "accessTime" | "rate" | "utility" | "paid", Column>} visits the distinct ones, in order of user
 * @property {Column} counts by user: how many of the visits are his
 * @property {Column} script by user and then slot: which of his visits he makes, from 1, or 0 for none
 * @property {Column} revenue by slot, like all that follow
 * @property {Column} payments
 * @property {Column[]} guests for each plan
 * @property {Column} atHome
 * @property {Column} band the row of prices that holds
 * @property {{zone: string, days: string[], day: Column, second: Column}} [clock]
 */

/**
 * The rounds that the map can show. Each column holds one such frame after another.
 * @typedef {object} Frames
 * @property {Column} rounds
 * @property {Column} plan by user, like the next seven
 * @property {Column} utility
 * @property {Column} paid
 * @property {Column} earned
 * @property {Column} fee
 * @property {Column} cost of sharing
 * @property {Column} payoff
 * @property {Column[]} gains for each plan: what it would add to his payoff, or NaN if it is not open to him
 * @property {Column} payments by AP, like the next
 * @property {Column} guests
 */

/**
 * @typedef {object} Data
 * @property {string} seed
 * @property {number} replication
 * @property {number} slots in a round
 * @property {boolean} learning
 * @property {boolean} mayClose whether subscribers may stay out
 * @property {string[]} [notes] how the run and the map were made
 * @property {string[]} [sampling] what the page leaves out
 * @property {string[]} [cautions]
 * @property {Plan[]} plans
 * @property {{ids: string[], rho: Column, home: Column, added: Column, cohorts?: string[]}} users home is 1 + his own AP, or 0
 * @property {{ids: string[], channels?: string[], prices: Column[], x: Column, y: Column, metres: boolean, spacing: number}} aps
 * @property {Record<"revenue" | "payments" | "fees" | "guests" | "coverage", Column> & {subscribers: Column[]}} totals by round
 * @property {Frames} frames
 * @property {Film[]} films
 */

/**
 * Parses the page's data, and turns each packed column into a typed array.
 * @param {string} json
 * @returns {Promise<Data>}
 */
export async function unpack(json) {
  /** @type {Promise<void>[]} */
  const pending = [];
  const data = JSON.parse(json);
  /** @param {Record<string, unknown>} parent */
  const search = (parent) => {
    for (const [key, value] of Object.entries(parent)) {
      if (typeof value !== "object" || value === null || key === "ids") continue;
      if ("gzip" in value) {
        const filled = unpackColumn(/** @type {Packed} */ (value)).then((column) => {
          parent[key] = column;
        });
        pending.push(filled);
      } else {
        search(/** @type {Record<string, unknown>} */ (value));
      }
    }
  };
  search(data);
  await Promise.all(pending);
  return data;
}

/** @typedef {{real: boolean, width: number, gzip: string}} Packed see column.go */

/**
 * @param {Packed} packed
 * @returns {Promise<Column>}
 */
async function unpackColumn({ real, width, gzip }) {
  const text = atob(gzip);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const inflater = new DecompressionStream("gzip");
  const writer = inflater.writable.getWriter();
  const [buffer] = await Promise.all([new Response(inflater.readable).arrayBuffer(), writer.write(bytes), writer.close()]);
  const planes = new Uint8Array(buffer);
  if (width === 1) return planes;
  const n = planes.length / width;
  const numbers = width === 2 ? new Uint16Array(n) : new Uint32Array(n);
  for (let b = 0; b < width; b++) {
    const shift = 8 * (real ? b + 4 - width : b);
    for (let i = 0; i < n; i++) numbers[i] |= planes[b * n + i] << shift;
  }
  return real ? new Float32Array(numbers.buffer) : numbers;
}
