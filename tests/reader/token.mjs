// Tokens and their digests (spec.md, "Token").
import { createHash } from 'node:crypto';

export const COOKIE = 0;
export const BEARER = 1;

/** @typedef {{transport: number, generation: number, handle: Buffer, verifier: Buffer}} Token */

/**
 * The specification's H.
 * @param {string} label
 * @param {...(Buffer | string)} parts
 * @returns {Buffer}
 */
export function digest(label, ...parts) {
  const hash = createHash('sha256').update(`hallpass/${label}\0`);
  for (const part of parts) hash.update(part);
  return hash.digest().subarray(0, 16);
}

/**
 * The result holds digests only, so that no later error or log can show the token (TOK-5).
 * @param {string} text
 * @returns {Token | null} null if it is malformed
 */
export function parseToken(text) {
  // Node's decoder skips what it does not understand, so the alphabet is checked first.
  if (!/^[A-Za-z0-9_-]{64}$/.test(text)) return null;
  const bytes = Buffer.from(text, 'base64url');
  if (bytes[0] !== 1 || bytes[1] > BEARER || bytes.readUInt16BE(2) > 4095) return null;
  return {
    transport: bytes[1],
    generation: bytes.readUInt32BE(20),
    handle: Buffer.concat([bytes.subarray(2, 4), digest('handle', bytes.subarray(0, 20))]),
    verifier: digest('secret', bytes.subarray(4, 20), bytes.subarray(24)),
  };
}
