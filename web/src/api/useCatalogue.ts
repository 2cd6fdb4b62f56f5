import type { UseQueryResult } from '@tanstack/react-query';
import { graphql } from '../generated';
import type { CatalogueQuery } from '../generated/graphql';
import { useGraphql } from './useGraphql';

const CATALOGUE = graphql(`
  query Catalogue {
    cohorts {
      name
    }
    methods {
      name
      description
      needs
      defaultProtocol
    }
    protocolPresets {
      name
      description
    }
    metrics: __type(name: "Metric") {
      enumValues {
        name
        description
      }
    }
  }
`);

/** What there is to choose from. */
export function useCatalogue(): UseQueryResult<CatalogueQuery> {
  return useGraphql(CATALOGUE, {});
}
