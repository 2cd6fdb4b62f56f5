import 'reflect-metadata';
import { Field, type FieldOptions } from 'type-graphql';

// Every field states its type, as the build emits no decorator metadata, and its description.

export type TypeOf = Parameters<typeof Field>[0] & (() => unknown);
type Decorator = ReturnType<typeof Field>;

export function Always(type: TypeOf, description: string, options: FieldOptions = {}): Decorator {
  return Field(type, { description, ...options });
}

export function Maybe(type: TypeOf, description: string, options: FieldOptions = {}): Decorator {
  return Field(type, { description, nullable: true, ...options });
}
