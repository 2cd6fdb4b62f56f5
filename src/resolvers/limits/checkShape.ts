import { type DocumentNode, type FragmentDefinitionNode, Kind, type SelectionSetNode } from 'graphql';
import { LimitExceeded } from '../../core/errors.js';
import type { Settings } from '../../core/settings.js';

export function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode> {
  const fragments = definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
  return new Map(fragments.map((fragment) => [fragment.name.value, fragment]));
}

export function tooDeep({ PRODROME_MAX_DEPTH: limit }: Settings): LimitExceeded {
  return new LimitExceeded('PRODROME_MAX_DEPTH', `The document nests past the depth limit of ${limit}`, 'Flatten it.');
}

/**
 * Bounds depth, aliases and fields. It runs before validation, whose cost grows with the square of a field's repeats,
 * so it expects unknown fragments and cycles of them.
 */
export function checkShape(document: DocumentNode, settings: Settings): void {
  const { PRODROME_MAX_DEPTH: maxDepth, PRODROME_MAX_ALIASES: maxAliases, PRODROME_MAX_FIELDS: maxFields } = settings;
  const fragments = fragmentsOf(document);
  const reached = new Set<SelectionSetNode>();
  const repeats = new Map<string, number>();
  let fields = 0;
  let aliases = 0;

  function walk(set: SelectionSetNode, path: string, depth: number, open: readonly SelectionSetNode[]): void {
    if (open.includes(set)) return;
    if (depth > maxDepth || open.length > 4 * maxDepth) throw tooDeep(settings);
    reached.add(set);
    for (const selection of set.selections) {
      if (++fields > maxFields) {
        const fault = `With its fragments written out, the document is past the limit of ${maxFields} fields`;
        throw new LimitExceeded('PRODROME_MAX_FIELDS', fault, 'Split it.');
      }
      if (selection.kind !== Kind.FIELD) {
        const fragment = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments.get(selection.name.value);
        if (fragment) walk(fragment.selectionSet, path, depth, [...open, set]);
        continue;
      }
      const fieldPath = `${path}.${(selection.alias ?? selection.name).value}`;
      const count = (repeats.get(fieldPath) ?? 0) + 1;
      repeats.set(fieldPath, count);
      if ((selection.alias && ++aliases > maxAliases) || count > maxAliases) {
        const fault = `The operation is past the limit of ${maxAliases} aliases, or repeats of one field`;
        throw new LimitExceeded('PRODROME_MAX_ALIASES', fault, 'Use a list with a filter, or split it.');
      }
      if (selection.selectionSet) walk(selection.selectionSet, fieldPath, depth + 1, [...open, set]);
    }
  }

  for (const kind of [Kind.OPERATION_DEFINITION, Kind.FRAGMENT_DEFINITION]) {
    for (const definition of document.definitions) {
      if (definition.kind !== kind || !('selectionSet' in definition) || reached.has(definition.selectionSet)) continue;
      aliases = 0;
      repeats.clear();
      walk(definition.selectionSet, '', 1, []);
    }
  }
}
