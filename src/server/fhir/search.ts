import { ProdromeError } from '../../core/errors.js';
import { unknownName } from '../../core/suggest.js';
import type { Context } from '../../resolvers/Context.js';
import { matchingParts, namesPatient } from './matchingParts.js';
import { periodOf } from './periodOf.js';
import type { Entry, Part, Period, Resource, ResourceKind } from './ResourceKind.js';

const DEFAULT_COUNT = 100;
const MAX_COUNT = 1000;
/** A sorted page is merged from all that comes before it. */
const MAX_SORTED_OFFSET = 100_000;
const RESULT_PARAMETERS = ['_id', '_count', '_offset', '_summary', '_total', '_format', '_pretty'];

type Hit = readonly [Part, Entry];

/** A filter that was silently ignored would give more than was asked for, so only a lenient client gets that. */
function understood(kind: ResourceKind, given: URLSearchParams, isLenient: boolean): URLSearchParams {
  const known = [
    ...Object.keys(kind.parameters),
    ...RESULT_PARAMETERS,
    ...('date' in kind.parameters ? ['_sort'] : []),
  ];
  const isKnown = (name: string): boolean => known.includes(name) || namesPatient(kind, name);
  const unknown = [...given.keys()].find((name) => !isKnown(name));
  if (unknown !== undefined && !isLenient) throw unknownName('BAD_USER_INPUT', 'search parameter', unknown, known);
  return new URLSearchParams([...given].filter(([name]) => isKnown(name)));
}

function checked(query: URLSearchParams, name: string, pattern: RegExp, expected: string): string | null {
  const value = query.get(name);
  if (value === null || pattern.test(value)) return value;
  throw new ProdromeError('BAD_USER_INPUT', `${name} must be ${expected}, and is "${value}".`);
}

async function pageInOrder(
  parts: Part[],
  counts: number[],
  period: Period,
  offset: number,
  limit: number,
): Promise<Hit[]> {
  const hits: Hit[] = [];
  let skip = offset;
  for (const [index, part] of parts.entries()) {
    if (skip < counts[index] && hits.length < limit)
      for (const entry of await part.slice(period, skip, limit - hits.length, false)) hits.push([part, entry]);
    skip = Math.max(0, skip - counts[index]);
  }
  return hits;
}

async function pageByDate(parts: Part[], sign: number, period: Period, offset: number, limit: number): Promise<Hit[]> {
  if (offset > MAX_SORTED_OFFSET)
    throw new ProdromeError(
      'BAD_USER_INPUT',
      `A sorted search ends at ${MAX_SORTED_OFFSET} results. Narrow it by date.`,
    );
  const timeOf = ([, { start }]: Hit): number => start ?? Number.MAX_VALUE;
  let hits: Hit[] = [];
  for (const part of parts) {
    const own = (await part.slice(period, 0, offset + limit, sign < 0)).map((entry): Hit => [part, entry]);
    hits = [...hits, ...own].sort((a, b) => sign * (timeOf(a) - timeOf(b))).slice(0, offset + limit);
  }
  return hits.slice(offset);
}

/** One page of a search, as a Bundle. */
export async function search(
  context: Context,
  kind: ResourceKind,
  given: URLSearchParams,
  { base, isLenient }: { base: string; isLenient: boolean },
): Promise<Resource> {
  const query = understood(kind, given, isLenient);
  const whole = (name: string): string | null => checked(query, name, /^\d{1,12}$/, 'a whole number');
  const isCountOnly = checked(query, '_summary', /^(count|false|data)$/, 'count, data or false') === 'count';
  const limit = isCountOnly ? 0 : Math.min(MAX_COUNT, Number(whole('_count') ?? DEFAULT_COUNT));
  const offset = Number(whole('_offset') ?? 0);
  const sort = checked(query, '_sort', /^-?date$/, 'date or -date');
  const period = periodOf(query.getAll('date'));

  const parts = await matchingParts(context, kind, query);
  const counts = await Promise.all(parts.map((part) => part.count(period)));
  const total = counts.reduce((sum, count) => sum + count, 0);
  const hits = await (sort && limit > 0
    ? pageByDate(parts, sort === 'date' ? 1 : -1, period, offset, limit)
    : pageInOrder(parts, counts, period, offset, limit));
  context.trail.note((limit > 0 ? hits.map(([part]) => part) : parts).flatMap((part) => part.patient ?? []));

  const link = (relation: string, from: number): object => {
    query.set('_offset', String(from));
    return { relation, url: `${base}/${kind.type}?${query}` };
  };
  const entries = hits.map(([, entry]) => entry.resource());
  return {
    resourceType: 'Bundle',
    type: 'searchset',
    total,
    link: [
      link('self', offset),
      ...(limit > 0 && offset + limit < total ? [link('next', offset + limit)] : []),
      ...(limit > 0 && offset > 0 ? [link('previous', Math.max(0, offset - limit))] : []),
    ],
    entry:
      entries.length > 0
        ? entries.map((resource) => ({
            fullUrl: `${base}/${kind.type}/${resource.id}`,
            resource,
            search: { mode: 'match' },
          }))
        : undefined,
  };
}
