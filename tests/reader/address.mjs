// Finds a request's address and network (reading.md, "Another network").
import { isIPv4, isIPv6 } from 'node:net';
import { items, trim } from './request.mjs';
import { digest } from './token.mjs';

const MAPPED = Buffer.from('00000000000000000000ffff', 'hex');
const LOOPBACK = ['127.0.0.0/8', '::/16'];
const PRIVATE = [
  ...LOOPBACK, '10.0.0.0/8', '100.64.0.0/10', '169.254.0.0/16', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7', 'fe80::/10',
];
const RELAYED = Buffer.from([4, 255]);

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

/** @type {(address: Buffer) => Buffer} */
export function networkOf(address) {
  const [family, length] = address.length === 4 ? [4, 3] : [6, 8];
  return Buffer.concat([Buffer.from([family]), address.subarray(0, length)], 9);
}

/** @type {(network: Buffer) => number} 0 for loopback, 1 for any other private network, and 2 for a public one */
export function scope(network) {
  const address = Buffer.concat([network.subarray(1)], network[0] === 4 ? 4 : 16);
  return [LOOPBACK, PRIVATE].filter((ranges) => !ranges.some((range) => isWithin(address, range))).length;
}

/** @type {(network: Buffer) => boolean} */
export function isPrivate(network) {
  return scope(network) < 2;
}

/** @type {(a: Buffer, b: Buffer) => boolean} */
export function nameOneClient(a, b) {
  return [a, b].every((it) => it.subarray(0, 2).equals(RELAYED)) && a.subarray(4).equals(b.subarray(4));
}

/** @typedef {import('./request.mjs').Request} Request */
/** @typedef {import('./settings.mjs').Settings} Settings */

/** @type {(address: Buffer, settings: Settings) => boolean} */
function isTrusted(address, { trustedProxies }) {
  return trustedProxies.some((network) => isWithin(address, network));
}

/**
 * Hops are taken from the right, because the client writes what is left of a proxy's (BIND-4).
 * It gives the address at which it stops, and that of the next hop.
 * @type {(request: Request, settings: Settings, goesOn: (address: Buffer | undefined) => boolean) => (Buffer | null)[]}
 */
function walk(request, { forwardingHeader }, goesOn) {
  const hops = items(request, forwardingHeader, ',');
  const next = () => parseAddress(forwardingHeader === 'forwarded' ? forParameter(hops.pop()) : hops.pop());
  let address = request.peer ? parseAddress(request.peer) : undefined;
  while (address !== null && hops.length > 0 && goesOn(address)) address = next();
  return [address ?? null, hops.length > 0 ? next() : null];
}

/** @type {(request: Request, settings: Settings) => Buffer | null} null if it is unknown */
export function requestAddress(request, settings) {
  return walk(request, settings, (address) => Boolean(address) && isTrusted(address, settings))[0];
}

/** @type {(request: Request, settings: Settings) => Buffer | null} */
export function requestNetwork(request, settings) {
  const [last, beyond] = walk(request, settings, (it) => !it || isTrusted(it, settings) || isPrivate(networkOf(it)));
  if (!last || isTrusted(last, settings)) return null;
  if (beyond && !isPrivate(networkOf(beyond))) {
    const [proxy, client] = [last, beyond].map((it) => digest('network', networkOf(it)));
    return Buffer.concat([RELAYED, proxy.subarray(0, 2), client.subarray(0, 5)]);
  }
  return isPrivate(networkOf(last)) && !request.headers[settings.forwardingHeader] ? null : networkOf(last);
}

/**
 * The table of BIND-3, for an action other than report.
 * @param {import('./record.mjs').Opened} record
 * @param {Buffer | null} address
 * @param {boolean} learning
 * @returns {boolean}
 */
export function isOtherAddress({ ipv4, ipv6 }, address, learning) {
  if (!address) return Boolean(ipv4 || ipv6);
  const [recorded, bits] = address.length === 4 ? [ipv4, 24] : [ipv6, 64];
  if (recorded) return !sharePrefix(recorded, address, bits);
  return ipv4 || ipv6 ? !learning : true;
}
