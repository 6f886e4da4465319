// Compares user agents by version 1 of the tables (user-agents.md). Each row is a name and its marks.
const BROWSERS = [
  ['Edge', 'Edg/', 'EdgA/', 'EdgiOS/', 'Edge/'],
  ['Opera', 'OPR/', 'OPT/', 'Opera/'],
  ['Samsung Internet', 'SamsungBrowser/'],
  ['Vivaldi', 'Vivaldi/'],
  ['Yandex Browser', 'YaBrowser/'],
  ['Firefox', 'Firefox/', 'FxiOS/'],
  ['Headless Chrome', 'HeadlessChrome/'],
  ['Chrome', 'Chrome/', 'CriOS/', 'Chromium/'],
  ['Safari', 'Safari/'],
];
const SYSTEMS = [
  ['Windows', 'Windows'],
  ['Android', 'Android'],
  ['iOS', 'iPhone', 'iPad', 'iPod', 'iOS'],
  ['ChromeOS', 'CrOS'],
  ['macOS', 'Macintosh', 'Mac OS', 'macOS'],
  ['FreeBSD', 'FreeBSD'],
  ['OpenBSD', 'OpenBSD'],
  ['Linux', 'Linux'],
];
const HELPERS = [
  ['own', 'AppleCoreMedia/'],
  ['iOS', 'MobileSafari/'],
  ['macOS', 'com.apple.WebKit.Networking/'],
  ['Android', 'AndroidDownloadManager', 'stagefright/', 'ExoPlayerLib/', 'AndroidXMedia3/'],
  ['Windows', 'NSPlayer/', 'Windows-Media-Player/', 'Microsoft BITS/'],
  ['Linux', 'GStreamer '],
];
const MODES = { Android: ['Linux', 'ChromeOS'], Linux: ['Android'], ChromeOS: ['Android'] };
const APPLE_MODES = { iOS: ['macOS'], macOS: ['iOS'] };

/** @type {(table: string[][], text: string) => string | null} */
const firstRow = (table, text) => table.find(([, ...marks]) => marks.some((mark) => text.includes(mark)))?.[0] ?? null;

/**
 * @param {string} text
 * @returns {string}
 */
function productNames(text) {
  let depth = 0;
  let bare = '';
  for (const character of text) {
    if ('(['.includes(character)) depth++;
    bare += depth > 0 || ')]'.includes(character) ? ' ' : character;
    if (')]'.includes(character) && depth > 0) depth--;
  }
  // `\s` would not do: it has U+FEFF and lacks U+0085.
  const [first = '', ...others] = (bare.match(/\P{White_Space}+/gu) ?? []).map((word) => word.split('/')[0]);
  const cut = /^(.*?)\d\./.exec(first) ?? /^(.*?[-_])\d/.exec(first);
  return [cut ? cut[1].replace(/\d+$/, '') : first, ...others.filter((word) => !/\d/.test(word))].join(' ');
}

/**
 * @param {Buffer} agent
 * @returns {{browser: string, system: string | null, helperOf: string | null, mayBeOn: string[]}}
 */
export function describeAgent(agent) {
  const text = agent.toString();
  const system = firstRow(SYSTEMS, text);
  const helper = firstRow(HELPERS, text);
  const mayBeOn = system ? [system] : [];
  if (text.startsWith('Mozilla/')) {
    mayBeOn.push(...(MODES[system] ?? []));
    if (!/Chrome\/|Firefox\//.test(text)) mayBeOn.push(...(APPLE_MODES[system] ?? []));
  }
  const browser = firstRow(BROWSERS, text) ?? productNames(text);
  return { browser, system, helperOf: helper === 'own' ? system : helper, mayBeOn };
}

/** @type {(view: string, app: string) => boolean} */
const isWebViewOf = (view, app) => view.startsWith('Mozilla AppleWebKit') && app.startsWith(`${view} `);

/** @type {(header: string | undefined) => Buffer | null} */
export const agentBytes = (header) => (header === undefined ? null : Buffer.from(header, 'latin1').subarray(0, 512));

/**
 * The request is taken to be safe and no WebSocket handshake, since a reader admits no other (READ-3).
 * @param {Buffer | null} recorded
 * @param {Buffer | null} presented
 * @param {boolean} strict
 * @returns {'same' | 'helper' | 'other mode' | 'different'}
 */
export function compareAgents(recorded, presented, strict) {
  if (!recorded || !presented) return recorded === presented ? 'same' : 'different';
  if (recorded.equals(presented)) return 'same';
  const [a, b] = [describeAgent(recorded), describeAgent(presented)];
  if (a.browser === b.browser && a.system === b.system) return 'same';
  if (strict) return 'different';
  if (b.helperOf) return a.mayBeOn.includes(b.helperOf) ? 'helper' : 'different';
  const alike = a.browser === b.browser || isWebViewOf(a.browser, b.browser) || isWebViewOf(b.browser, a.browser);
  return alike && a.mayBeOn.includes(b.system) && b.mayBeOn.includes(a.system) ? 'other mode' : 'different';
}
