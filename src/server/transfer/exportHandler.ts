import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { RequestHandler } from 'express';
import type { RouteServices } from '../RouteServices.js';
import { exportContent } from './exportContent.js';
import { exportRequestOf } from './ExportRequest.js';

const MEDIA_TYPES: Record<string, string> = {
  csv: 'text/csv',
  tsv: 'text/tab-separated-values',
  md: 'text/markdown',
  tex: 'text/x-tex',
  parquet: 'application/vnd.apache.parquet',
};

export function exportHandler({ contextOf }: RouteServices): RequestHandler {
  return async (request, response) => {
    const wanted = exportRequestOf(String(request.params.what), String(request.params.format), request.query);
    const content = Readable.from(await exportContent(contextOf(request), wanted), { highWaterMark: 1 });
    if (response.closed) return;
    response.attachment(`${wanted.what}.${wanted.format}`).type(MEDIA_TYPES[wanted.format]);
    // Piped by hand: a fault before the first byte can then still be answered as an error.
    content.pipe(response.once('close', () => content.destroy()));
    await finished(content).catch((error: unknown) => {
      if (!response.closed) throw error;
    });
  };
}
