import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import express, { Router } from 'express';

const WEB = fileURLToPath(new URL('../../web', import.meta.url));

/** Nothing inline and nothing from elsewhere. The nonce is for the one style element that GraphiQL's dialogs add. */
function contentSecurityPolicy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "font-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** The web page's files. They hold no data, so they are open to all; the page signs in to the API like any client. */
export function pageRoutes(): Router {
  return Router()
    .get('/', async (_request, response) => {
      const nonce = randomBytes(16).toString('hex');
      const page = await readFile(join(WEB, 'index.html'), 'utf8');
      response
        .set({
          'Content-Security-Policy': contentSecurityPolicy(nonce),
          'Referrer-Policy': 'no-referrer',
          'Cache-Control': 'no-store',
        })
        .type('html')
        .send(page.replace('NONCE', nonce));
    })
    .use('/assets', express.static(join(WEB, 'assets'), { index: false }));
}
