import {
  type DocumentNode,
  type FieldNode,
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  isListType,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
  valueFromASTUntyped,
} from 'graphql';
import { MAX_PAGE_SIZE } from '../../schema/paging.js';
import { fragmentsOf } from './checkShape.js';

const UNPAGED_LIST_LENGTH = 10;

/** The objects that an operation would give if every page were full. Its shape must have been checked. */
export function costOf(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Record<string, unknown>,
): number {
  const fragments = fragmentsOf(document);
  const defaults = (operation.variableDefinitions ?? []).map(
    ({ variable, defaultValue }) => [variable.name.value, defaultValue && valueFromASTUntyped(defaultValue)] as const,
  );
  const variables = { ...Object.fromEntries(defaults), ...given };

  function pageSize(field: GraphQLField<unknown, unknown>, node: FieldNode): number | null {
    const declared = field.args.find(({ name }) => name === 'first');
    if (!declared) return null;
    const argument = node.arguments?.find(({ name }) => name.value === 'first');
    const size = (argument && valueFromASTUntyped(argument.value, variables)) ?? declared.defaultValue;
    // A size out of range has a refusal of its own.
    return typeof size === 'number' && size >= 0 && size <= MAX_PAGE_SIZE ? size : 0;
  }

  function cost(
    set: SelectionSetNode,
    type: GraphQLNamedType | null | undefined,
    page: number | null,
    open: readonly SelectionSetNode[],
  ): number {
    if (!type || open.includes(set)) return 0;
    return set.selections.reduce((sum, node) => {
      if (node.kind !== Kind.FIELD) {
        const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value);
        const inner = fragment?.typeCondition ? schema.getType(fragment.typeCondition.name.value) : type;
        return sum + (fragment ? cost(fragment.selectionSet, inner, page, [...open, set]) : 0);
      }
      const field = 'getFields' in type ? type.getFields()[node.name.value] : undefined;
      if (!field || !('args' in field) || !node.selectionSet) return sum;
      const count = isListType(getNullableType(field.type)) ? (page ?? UNPAGED_LIST_LENGTH) : 1;
      return (
        sum + count * (1 + cost(node.selectionSet, getNamedType(field.type), pageSize(field, node), [...open, set]))
      );
    }, 0);
  }

  return cost(operation.selectionSet, schema.getRootType(operation.operation), null, []);
}
