import { isLoopback } from '../core/accessSettings.js';
import { ProdromeError } from '../core/errors.js';
import type { Settings } from '../core/settings.js';
import { namedHosts } from './checkAddressed.js';

/** Without credentials a server may neither listen beyond loopback nor answer to a name that a proxy could serve. */
export function checkExposure(host: string, settings: Settings, isLocked: boolean): void {
  const exposed = [host, ...namedHosts(settings)].find((name) => !isLoopback(name));
  if (isLocked || exposed === undefined) return;
  throw new ProdromeError(
    'BAD_SETTING',
    `Prodrome serves only loopback, not "${exposed}", until authentication is set up. Run "prodrome keys create", or set the PRODROME_OIDC_ variables.`,
  );
}
