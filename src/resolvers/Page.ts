import { ProdromeError } from '../core/errors.js';
import { type Direction, MAX_PAGE_SIZE, type PageArgs, type PageInfo } from '../schema/paging.js';

/** A list that can be read in part. */
export interface Slices<Node> {
  count(): Promise<number> | number;
  slice(offset: number, limit: number): Promise<readonly Node[]> | readonly Node[];
  /** With these two, a cursor keeps its place when items are added or removed before it. */
  idOf?(node: Node): string;
  indexOf?(id: string): Promise<number>;
}

function readCursor(cursor: string): { index: number; id: string } {
  const parts = /^(\d{1,15}):(.*)$/s.exec(Buffer.from(cursor, 'base64url').toString());
  if (parts) return { index: Number(parts[1]), id: parts[2] };
  throw new ProdromeError(
    'BAD_USER_INPUT',
    `"${cursor}" is not a cursor. Pass the endCursor of the page before.`,
    'after',
  );
}

/** A connection. Its parts are getters, so that a query for the count alone reads no rows. */
export class Page<Node> {
  private readonly first: number;
  private readonly after: { index: number; id: string } | null;
  private loaded: Promise<{ offset: number; nodes: readonly Node[] }> | undefined;

  constructor(
    args: PageArgs,
    private readonly list: Slices<Node>,
  ) {
    this.first = args.first ?? 100;
    if (this.first < 0 || this.first > MAX_PAGE_SIZE) {
      throw new ProdromeError(
        'BAD_USER_INPUT',
        `"first" must be from 0 to the page size limit of ${MAX_PAGE_SIZE}, and is ${this.first}.`,
        'first',
      );
    }
    this.after = args.after == null ? null : readCursor(args.after);
  }

  /** Over a list that is read whole, when first needed. */
  static of<Node>(
    args: PageArgs,
    load: () => Promise<readonly Node[]> | readonly Node[],
    idOf?: (node: Node) => string,
    knownCount?: number,
  ): Page<Node> {
    let all: Promise<readonly Node[]> | undefined;
    const nodes = (): Promise<readonly Node[]> => (all ??= Promise.resolve(load()));
    return new Page(args, {
      count: async () => knownCount ?? (await nodes()).length,
      slice: async (offset, limit) => (await nodes()).slice(offset, offset + limit),
      idOf,
      indexOf: idOf && (async (id) => (await nodes()).findIndex((node) => idOf(node) === id)),
    });
  }

  get nodes(): Promise<readonly Node[]> {
    return this.load().then(({ nodes }) => nodes);
  }

  get edges(): Promise<{ cursor: string; node: Node }[]> {
    return this.load().then(({ offset, nodes }) =>
      nodes.map((node, at) => ({
        node,
        cursor: Buffer.from(`${offset + at}:${this.list.idOf?.(node) ?? ''}`).toString('base64url'),
      })),
    );
  }

  get totalCount(): Promise<number> | number {
    return this.list.count();
  }

  get pageInfo(): Promise<PageInfo> {
    return Promise.all([this.load(), this.edges, this.totalCount]).then(([{ offset }, edges, total]) => ({
      hasNextPage: offset + edges.length < total,
      hasPreviousPage: offset > 0,
      startCursor: edges.at(0)?.cursor ?? null,
      endCursor: edges.at(-1)?.cursor ?? null,
    }));
  }

  private load(): Promise<{ offset: number; nodes: readonly Node[] }> {
    return (this.loaded ??= this.offset().then(async (offset) => ({
      offset,
      nodes: await this.list.slice(offset, this.first),
    })));
  }

  private async offset(): Promise<number> {
    if (!this.after) return 0;
    const found = (await this.list.indexOf?.(this.after.id)) ?? this.after.index;
    // Where the cursor's own item is gone, the next one has taken its index.
    return found < 0 ? this.after.index : found + 1;
  }
}

export function directed<Node>(nodes: readonly Node[], direction: Direction | null | undefined): readonly Node[] {
  return direction === 'DESC' ? [...nodes].reverse() : nodes;
}

export function checkRange({ from, to }: { from?: number | null; to?: number | null }): { from: number; to: number } {
  if (from != null && to != null && to < from)
    throw new ProdromeError('BAD_USER_INPUT', '"to" must not be before "from".', 'to');
  return { from: from ?? -Infinity, to: to ?? Infinity };
}
