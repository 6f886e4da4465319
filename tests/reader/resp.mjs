// A Redis client for commands that answer with one string or with nil.
import { connect } from 'node:net';

const DEADLINE_MS = 1000; // The store deadline (HTTP-7.1).
const MAX_REPLY = 512 * 2 ** 20; // Redis's own limit on a string.
const CRLF = Buffer.from('\r\n');

/** @type {(words: (string | Buffer)[]) => Buffer} */
function encode(words) {
  const parts = words.flatMap((word) => [`$${Buffer.byteLength(word)}\r\n`, word, CRLF]);
  return Buffer.concat([`*${words.length}\r\n`, ...parts].map((part) => Buffer.from(part)));
}

/**
 * @param {Buffer} input
 * @returns {{reply?: Buffer | Error | null, size: number}} The reply is missing until `size` bytes have come
 * @throws {Error} If the input is no such reply
 */
function decode(input) {
  const end = input.subarray(0, 4096).indexOf(CRLF);
  if (end < 0 && input.length < 4096) return { size: input.length + 1 };
  const line = input.toString('latin1', 0, Math.max(end, 0));
  const start = end + CRLF.length;
  if (line.startsWith('-')) return { reply: new Error(line), size: start };
  if (line === '$-1') return { reply: null, size: start };
  if (!/^\$\d+$/.test(line) || Number(line.slice(1)) > MAX_REPLY) throw new Error('an unexpected reply');
  const size = start + Number(line.slice(1)) + CRLF.length;
  if (input.length < size) return { size };
  if (!input.subarray(size - CRLF.length, size).equals(CRLF)) throw new Error('a reply of the wrong length');
  return { reply: input.subarray(start, size - CRLF.length), size };
}

/**
 * Replies are matched to commands by their order alone, so any surprise or delay ends the whole connection.
 * @param {string} host
 * @param {number} port
 * @returns {{socket: import('node:net').Socket, waiting: ((reply: Buffer | Error | null) => void)[]}}
 */
function open(host, port) {
  const socket = connect({ host, port, noDelay: true });
  const waiting = [];
  let [chunks, length, needed] = [[], 0, 1];
  socket.on('data', (chunk) => {
    chunks.push(chunk);
    length += chunk.length;
    if (length < needed) return;
    try {
      let input = Buffer.concat(chunks);
      let next;
      while ((next = decode(input)).reply !== undefined) {
        if (waiting.length === 0) throw new Error('a reply to no command');
        waiting.shift()(next.reply);
        input = input.subarray(next.size);
      }
      [chunks, length, needed] = [[input], input.length, next.size];
    } catch {
      socket.destroy();
    }
  });
  socket.on('error', () => {}); // 'close' follows.
  socket.on('end', () => socket.destroy());
  socket.on('close', () => waiting.splice(0).forEach((settle) => settle(new Error('the connection was lost'))));
  return { socket, waiting };
}

/**
 * Connects on demand, and so recovers with the first command after an outage.
 * @param {string} host
 * @param {number} port
 * @returns {(...words: (string | Buffer)[]) => Promise<Buffer | null>}
 */
export function redisClient(host, port) {
  let connection;
  return (...words) => new Promise((resolve, reject) => {
    if (!connection || connection.socket.destroyed) connection = open(host, port);
    const { socket, waiting } = connection;
    const timer = setTimeout(() => socket.destroy(), DEADLINE_MS);
    waiting.push((reply) => {
      clearTimeout(timer);
      (reply instanceof Error ? reject : resolve)(reply);
    });
    socket.write(encode(words));
  });
}
