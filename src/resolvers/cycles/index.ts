export const cycleResolvers = [] as const;
