// Finds a request's address, and compares it with a record's (reading.md, "The client").
import { isIPv4, isIPv6 } from 'node:net';
import { items, trim } from './request.mjs';

const MAPPED = Buffer.from('00000000000000000000ffff', 'hex');

/**
 * @param {string} text An address, perhaps with brackets and a port
 * @returns {Buffer | null} 4 or 16 bytes
 */
function parseAddress(text) {
  const [, bracketed, plain, port] = /^(?:\[(.*:.*)\]|([^:]*))(?::(\d+)|:_[\w.-]+)?$/.exec(text) ?? [];
  if (port > 65535) return null;
  const host = bracketed ?? plain ?? text;
  if (isIPv4(host)) return Buffer.from(host.split('.').map(Number));
  if (!isIPv6(host) || host.includes('%')) return null;
  const groupBytes = (group) => (isIPv4(group) ? parseAddress(group) : Buffer.from(group.padStart(4, '0'), 'hex'));
  const [head, tail = Buffer.alloc(0)] = host
    .split('::')
    .map((half) => Buffer.concat(half.split(':').filter(Boolean).map(groupBytes)));
  const bytes = Buffer.concat([head, Buffer.alloc(16 - head.length - tail.length), tail]);
  return bytes.subarray(0, 12).equals(MAPPED) ? bytes.subarray(12) : bytes;
}

/** @type {(a: Buffer, b: Buffer, bits: number) => boolean} */
function sharePrefix(a, b, bits) {
  const prefix = (bytes) => BigInt(`0x${bytes.toString('hex')}`) >> BigInt(bytes.length * 8 - bits);
  return a.length === b.length && prefix(a) === prefix(b);
}

/** @type {(address: Buffer, network: string) => boolean} */
function isWithin(address, network) {
  const [base, bits = address.length * 8] = network.split('/');
  return sharePrefix(address, parseAddress(base), Number(bits));
}

/** @type {(item: string) => string} */
function forParameter(item) {
  const parameter = item.split(';').map(trim).find((pair) => /^for=/i.test(pair)) ?? '';
  return parameter.slice('for='.length).replace(/^"(.*)"$/, '$1');
}

/**
 * Hops are taken from the right, because the client writes what is left of a trusted proxy's (BIND-4).
 * @param {import('./request.mjs').Request} request
 * @param {import('./settings.mjs').Settings} settings
 * @returns {Buffer | null} null if it is unknown
 */
export function requestAddress(request, { trustedProxies, forwardingHeader }) {
  const hops = items(request, forwardingHeader, ',');
  let address = parseAddress(request.peer ?? '');
  while (address && hops.length > 0 && trustedProxies.some((network) => isWithin(address, network))) {
    address = parseAddress(forwardingHeader === 'forwarded' ? forParameter(hops.pop()) : hops.pop());
  }
  return address;
}

/**
 * The table of BIND-3, for an action other than report.
 * @param {import('./record.mjs').Opened} record
 * @param {Buffer | null} address
 * @param {boolean} learning
 * @returns {boolean}
 */
export function isOtherNetwork({ ipv4, ipv6 }, address, learning) {
  if (!address) return Boolean(ipv4 || ipv6);
  const [recorded, bits] = address.length === 4 ? [ipv4, 24] : [ipv6, 64];
  if (recorded) return !sharePrefix(recorded, address, bits);
  return ipv4 || ipv6 ? !learning : true;
}
