// Reads the specification's notation from bytes (spec.md, "Notation").
import { isUtf8 } from 'node:buffer';

/** Bytes that do not have their format. They mean no session (REC-2.1), where any other error means an outage. */
export class Unreadable extends Error {}

/**
 * @param {boolean} condition
 * @param {string} problem
 * @returns {void}
 */
export function ensure(condition, problem) {
  if (!condition) throw new Unreadable(problem);
}

export class Cursor {
  /** @param {Buffer} bytes */
  constructor(bytes) {
    this.rest = bytes;
  }

  /** @type {(width: number) => Buffer} */
  take(width) {
    ensure(width <= this.rest.length, 'cut short');
    const taken = this.rest.subarray(0, width);
    this.rest = this.rest.subarray(width);
    return taken;
  }

  /** @type {(width: number) => number} */
  number(width) {
    const value = this.take(width).reduce((sum, byte) => sum * 256 + byte, 0);
    ensure(value < 2 ** 53, 'a time from 2^53 on');
    return value;
  }

  /** @type {() => boolean} */
  flag() {
    const value = this.number(1);
    ensure(value <= 1, 'a flag or an option above 1');
    return value === 1;
  }

  /** @type {<T>(read: () => T) => T | null} */
  option(read) {
    return this.flag() ? read() : null;
  }

  /** @type {<T>(read: () => T) => T[]} */
  list(read) {
    return Array.from({ length: this.number(1) }, read);
  }

  /** @type {() => Buffer} */
  bytes() {
    return this.take(this.number(2));
  }

  /** @type {() => string} */
  text() {
    const bytes = this.bytes();
    ensure(isUtf8(bytes), 'not UTF-8');
    return bytes.toString();
  }

  /** @type {() => void} */
  end() {
    ensure(this.rest.length === 0, 'bytes left over');
  }
}
