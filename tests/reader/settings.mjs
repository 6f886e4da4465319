// The reading level's settings, with their defaults (spec.md, "Settings"). Durations are microseconds.
const MINUTE = 60e6;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** @typedef {{idle: number, absolute: number}} Lifetime */
/** @typedef {typeof DEFAULTS} Settings */

export const DEFAULTS = {
  cookieName: '__Host-session',
  bearer: false,
  anonymous: { idle: 30 * MINUTE, absolute: 8 * HOUR },
  signedIn: { idle: 30 * MINUTE, absolute: 8 * HOUR },
  remembered: { idle: 14 * DAY, absolute: 30 * DAY },
  grace: 5 * MINUTE,
  agentAction: 'report',
  networkAction: 'report',
  strictAgents: false,
  learning: false,
  /** @type {string[]} Addresses, or networks such as `10.0.0.0/8`. */
  trustedProxies: [],
  forwardingHeader: 'x-forwarded-for',
};
