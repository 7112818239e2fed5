export const MOST_NESTING = 64;

export const TOO_DEEP = `lists and objects are nested more than ${MOST_NESTING} deep. Flatten them.`;
