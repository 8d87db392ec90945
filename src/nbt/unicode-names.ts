import { createRequire } from 'node:module'

interface NameTables {
  unicodeBaseName(codePoint: number): string | undefined
}

/** The planes that have named characters, up to their last. */
const RANGES = [
  [0, 0x33fff],
  [0xe0000, 0xe01ef],
] as const

let codePoints: Map<string, number> | undefined

/** For SNBT's `\N{name}`. Hardly any text has one, so the tables are loaded for the first. */
export function codePointNamed(name: string): number | undefined {
  if (!codePoints) {
    const { unicodeBaseName }: NameTables = createRequire(import.meta.url)('unicode-name')
    codePoints = new Map()
    for (const [first, last] of RANGES) {
      for (let codePoint = first; codePoint <= last; codePoint++) {
        const known = unicodeBaseName(codePoint)
        if (known) codePoints.set(known, codePoint)
      }
    }
  }
  return codePoints.get(name.trim().toUpperCase())
}
