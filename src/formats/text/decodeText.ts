import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { ProdromeError } from '../../core/errors.js';
import { checkLimit } from '../limits.js';

/** UTF-8 where it is valid, else Windows-1252, which holds the printable part of Latin-1. */
export function decodeBytes(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString('utf8') : iconv.decode(bytes, 'windows-1252');
}

/** Line by line, as rows typed in one program may have been added to a file from another. */
function decodeLines(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes.toString('latin1').replace(/[\x80-\xff].*/g, (rest) => decodeBytes(Buffer.from(rest, 'latin1')));
}

/** By its byte-order mark, or by the zero bytes that UTF-16 gives Latin text. */
function wideEncoding(bytes: Buffer): string | null {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return 'utf-32';
  if (/^(fffe|feff)/.test(mark)) return 'utf-16';
  const head = bytes.subarray(0, 200);
  const [even, odd] = [0, 1].map((side) => head.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) < head.length / 4 || Math.min(even, odd) > head.length / 20) return null;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** With no byte-order mark or end-of-file padding, and with \n for every line ending. */
export function decodeText(bytes: Buffer, given?: string): string {
  const encoding = wideEncoding(bytes) ?? given;
  if (encoding !== undefined && !iconv.encodingExists(encoding))
    throw new ProdromeError(
      'BAD_USER_INPUT',
      `"${given}" is no known encoding. Give one such as windows-1251 or shift_jis.`,
      'encoding',
    );
  const text = encoding ? iconv.decode(bytes, encoding) : decodeLines(bytes);
  let end = text.length;
  while (end > 0 && '\0\x1a'.includes(text[end - 1])) end--;
  return text
    .slice(0, end)
    .replace(/^(\ufeff|ï»¿)+/, '')
    .replace(/\r\r?\n|\r/g, '\n');
}

export async function readWhole(path: string): Promise<Buffer> {
  checkLimit('tableBytes', (await stat(path)).size);
  return readFile(path);
}

export async function readText(path: string): Promise<string> {
  return decodeText(await readWhole(path));
}
