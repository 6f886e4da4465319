// Tokens and their digests (spec.md, "Token").
import { createHash } from 'node:crypto';

export const COOKIE = 0;
export const BEARER = 1;

/** @typedef {{transport: number, generation: number, handle: Buffer, verifier: Buffer, series: Buffer | null}} Token */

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
  const bytes = Buffer.from(text, 'base64url');
  // Node's decoder skips what it does not understand, so the text must come back as it was.
  if (bytes.toString('base64url') !== text || bytes.length !== { 1: 48, 2: 64 }[bytes[0]]) return null;
  const [id, series] = [bytes.subarray(4, 20), bytes.subarray(-44, -28)];
  if (bytes[1] > BEARER || bytes.readUInt16BE(2) > 4095 || (bytes[0] === 2 && id.equals(series))) return null;
  return {
    transport: bytes[1],
    generation: bytes.readUInt32BE(bytes.length - 28),
    handle: Buffer.concat([bytes.subarray(2, 4), digest('handle', Buffer.of(1), bytes.subarray(1, 20))]),
    verifier: digest('secret', series, bytes.subarray(-24)),
    series: bytes[0] === 2 ? digest('series', series) : null,
  };
}
