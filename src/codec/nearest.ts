import { distance } from 'fastest-levenshtein'

/** The candidate that takes the fewest edits to reach, whatever the case and the marks between words. */
export function nearest(
  name: string,
  candidates: string[],
): { name: string; edits: number; isClose: boolean } {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_\s]/g, '')
  const [best] = candidates
    .map((candidate) => ({ name: candidate, edits: distance(plain(name), plain(candidate)) }))
    .sort((a, b) => a.edits - b.edits)
  return { ...best!, isClose: best!.edits <= Math.max(2, best!.name.length / 3) }
}
