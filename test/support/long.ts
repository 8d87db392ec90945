/** Set by `npm run test:long`, which takes too long to be the gate. */
export const IS_LONG = import.meta.env.MODE === 'long'

/** The first row, the last, and every nth between them; in a long run, all. */
export function everyNth(rows, n) {
  return rows.filter((_, index) => IS_LONG || index % n === 0 || index === rows.length - 1)
}
