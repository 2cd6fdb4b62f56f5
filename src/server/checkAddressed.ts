import type { IncomingHttpHeaders } from 'node:http';
import { isLoopback, listOf } from '../core/accessSettings.js';
import { ProdromeError } from '../core/errors.js';
import type { Settings } from '../core/settings.js';

function urlOf(text: string): URL | null {
  return URL.canParse(text) ? new URL(text) : null;
}

/** The names, beside loopback, under which the server is known. */
export function namedHosts({ PRODROME_ALLOWED_HOSTS: hosts, PRODROME_PUBLIC_URL: url }: Settings): string[] {
  return [...listOf(hosts?.toLowerCase()), ...(url ? [new URL(url).hostname] : [])];
}

/**
 * Keeps other sites' pages out: a foreign Host is DNS rebinding, a foreign Origin a cross-site request.
 * A server on another address has credentials to protect it, so it takes any Host until some are named.
 */
export function checkAddressed({ host, origin }: IncomingHttpHeaders, settings: Settings, boundTo: string): void {
  const hosts = namedHosts(settings);
  const name = (/^[\w.:[\]-]+$/.test(host ?? '') && urlOf(`http://${host}`)?.hostname) || null;
  if (!name || !(isLoopback(name) || hosts.includes(name) || (hosts.length === 0 && !isLoopback(boundTo))))
    throw new ProdromeError('FORBIDDEN', 'The Host header names another server. List it in PRODROME_ALLOWED_HOSTS.');
  if (origin === undefined || urlOf(origin)?.host === host?.toLowerCase()) return;
  const origins = [...listOf(settings.PRODROME_CORS_ORIGINS), urlOf(settings.PRODROME_PUBLIC_URL ?? '')?.origin];
  if (!origins.includes(origin))
    throw new ProdromeError('FORBIDDEN', 'The Origin header names another site. List it in PRODROME_CORS_ORIGINS.');
}
