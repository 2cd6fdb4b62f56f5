export const featureResolvers = [] as const;
