/** The limits on source text. Within them, any walk of the syntax tree may recurse. */

/** Of UTF-8. */
export const MAX_BYTES = 2 ** 20;
export const MAX_BRACKETS = 64;
export const MAX_STATEMENTS = 10_000;
/** Operators and subscripts that are applied one to the result of another. */
export const MAX_RUN = 1000;
