/** The settings of authentication and of request limits. */
export const accessSettings = {};
