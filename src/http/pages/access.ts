import type { Gate } from '../../origin/gate.js';
import type { ServiceSettings } from '../shared/service.js';
import { checkApiKey } from '../uploads/api-keys.js';
import type { AccessData } from './page-data.js';

const LOCKED: AccessData = { locked: true, signed: false, presetsOnly: false, sources: [], presets: [] };

/** Names only, never a source's URL or a key, and only for a visitor whom the service would serve. */
export function accessFor(
  authorization: string | undefined,
  settings: ServiceSettings,
  gate: Gate,
): AccessData {
  try {
    checkApiKey(authorization, settings.apiKeys);
  } catch {
    return LOCKED;
  }
  const signed = !gate.isOpen;
  return {
    locked: false,
    signed,
    presetsOnly: settings.presetsOnly,
    // Neither a stranger nor an API key opens a source whose URLs must be signed.
    sources: signed ? [] : Object.keys(settings.sources),
    presets: Object.keys(settings.presets),
  };
}
