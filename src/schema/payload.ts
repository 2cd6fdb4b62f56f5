import { ObjectType } from 'type-graphql';
import { Always, Maybe } from './fields.js';

@ObjectType({ description: 'A fault in what a mutation was given. Nothing was changed.' })
export class UserError {
  @Always(() => String, 'A stable code, such as NOT_FOUND or BAD_USER_INPUT.') code!: string;
  @Always(() => String, 'The cause, and what would mend it.') message!: string;
  @Maybe(() => String, 'The argument at fault.') field!: string | null;
}

@ObjectType()
export abstract class Payload {
  @Always(() => [UserError], 'Empty when the change was made.') userErrors!: UserError[];
}
