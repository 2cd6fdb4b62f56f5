export const liveResolvers = [] as const;
