import { ArgsType, type ClassType, Int, ObjectType } from 'type-graphql';
import { enumOf } from './enumOf.js';
import { Always, Maybe, type TypeOf } from './fields.js';

export const MAX_PAGE_SIZE = 10_000;

export const DirectionEnum = enumOf('Direction', 'The direction of an ordering.', {
  ASC: 'Ascending.',
  DESC: 'Descending.',
});
export type Direction = keyof typeof DirectionEnum;

@ArgsType()
export class PageArgs {
  @Maybe(() => Int, `How many to give, up to ${MAX_PAGE_SIZE}.`, { defaultValue: 100 }) first?: number | null;
  @Maybe(() => String, 'The cursor to continue after.') after?: string | null;
}

@ObjectType({ description: 'Where a page lies in its list.' })
export class PageInfo {
  @Always(() => Boolean, 'Whether more follow.') hasNextPage!: boolean;
  @Always(() => Boolean, 'Whether any come before.') hasPreviousPage!: boolean;
  @Maybe(() => String, 'The cursor of the first on this page.') startCursor!: string | null;
  @Maybe(() => String, 'Pass it as `after` for the next page.') endCursor!: string | null;
}

/** Declares `<name>Connection` and `<name>Edge`. */
export function connectionOf(name: string, node: TypeOf): ClassType {
  @ObjectType(`${name}Edge`, { description: `One ${name} and its place in a list.`, simpleResolvers: true })
  class Edge {
    @Always(() => String, 'Pass it as `after` to continue from here.') cursor!: string;
    @Always(node, 'The item.') node!: unknown;
  }

  @ObjectType(`${name}Connection`, { description: `A page of a list of ${name}.` })
  class Connection {
    @Always((() => [node()]) as TypeOf, 'The items of this page.') nodes!: unknown[];
    @Always(() => [Edge], 'The same items, with their cursors.') edges!: Edge[];
    @Always(() => Int, 'The length of the whole list.') totalCount!: number;
    @Always(() => PageInfo, 'Where this page lies.') pageInfo!: PageInfo;
  }
  return Connection;
}
