export const estimateResolvers = [] as const;
