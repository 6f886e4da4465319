// Weighs the signs of theft (reading.md, "Signs of theft").
import { isOtherAddress, isPrivate, nameOneClient, networkOf, requestAddress, requestNetwork, scope } from './address.mjs';
import { agentBytes, compareAgents, describeAgent } from './agents.mjs';
import { digest } from './token.mjs';

/** @typedef {import('./record.mjs').Opened} Opened */
/** @typedef {import('./request.mjs').Request} Request */
/** @typedef {import('./settings.mjs').Settings} Settings */

/** @type {(record: Opened, request: Request, settings: Settings, action: string) => boolean} */
function isOtherBrowser(record, request, { strictAgents }, action) {
  const agent = agentBytes(request.headers['user-agent']?.[0]);
  if (compareAgents(record.agent, agent, strictAgents) !== 'different') return false;
  const { browser = '', system } = agent ? describeAgent(agent) : {};
  const mark = digest('agent', `${system ?? ''}\0${browser}`).subarray(0, 8);
  return action !== 'report' || !record.agents.some((known) => known.equals(mark)); // BIND-8.1
}

/**
 * The first table of BIND-9.
 * @type {(record: Opened, network: Buffer | null, learning: boolean) => 'same' | 'another' | 'unknown'}
 */
function compareNetworks({ networks, ipv4, ipv6, agent }, network, learning) {
  const known = networks ?? [ipv4, ipv6].filter(Boolean).map(networkOf).filter((it) => !isPrivate(it));
  const hasPublic = known.some((it) => !isPrivate(it));
  if (!network || known.some((it) => scope(it) > scope(network))) return 'unknown';
  const ofFamily = known.find(([family]) => family === network[0]);
  if (ofFamily?.equals(network)) return 'same';
  if (ofFamily && nameOneClient(ofFamily, network)) return 'unknown';
  if (ofFamily && scope(ofFamily) === scope(network)) return 'another';
  if (!ofFamily && learning) return 'unknown';
  const wasNeverSeen = !hasPublic && !agent?.toString('latin1').startsWith('Mozilla/');
  return isPrivate(network) || wasNeverSeen ? 'unknown' : 'another';
}

/**
 * @param {Opened} record
 * @param {Request} request
 * @param {Settings} settings
 * @param {{returned: number | undefined} | null} outdated Set if the secret is
 * @returns {boolean}
 */
export function isRefused(record, request, settings, outdated) {
  const action = settings.strictAgents && settings.agentAction === 'report' ? 'reject' : settings.agentAction;
  const otherBrowser = isOtherBrowser(record, request, settings, action);
  const place = compareNetworks(record, requestNetwork(request, settings), settings.learning);
  if (otherBrowser && (action !== 'report' || place === 'another')) return true; // BIND-1.1, BIND-10
  if (settings.networkAction !== 'report') {
    if (isOtherAddress(record, requestAddress(request, settings), settings.learning)) return true;
  }
  if (!outdated) return false;
  const inGrace = request.arrival < outdated.returned + settings.grace; // RENEW-8.1
  return otherBrowser || place === 'another' || ((place === 'unknown' || record.unplaced) && !inGrace); // RENEW-4.1
}
