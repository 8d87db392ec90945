// What scripts/generate-blocks.js takes from minecraft-data. Each table is read when it is first needed.
import { readFileSync } from 'node:fs'

interface Tables {
  /** `[id << 4 | data, the state in 1.13]`. Of the entries with one name, the most usual comes first. */
  'numeric-blocks': [number, string][]
  /** With the names of 1.17, and the data version from which the game has each. */
  'numeric-biomes': { id: number; name: string; since: number }[]
  /** The default properties of each block that has any, in the newest version known. */
  'default-states': Record<string, Record<string, string>>
  /** The names, without their namespace, that any version from 1.13 on has. */
  'known-ids': Record<'blocks' | 'biomes' | 'entities', string[]>
}

/** A function that gives what `prepare` makes of a table, which happens once. */
export function lazyTable<Name extends keyof Tables, T>(
  name: Name,
  prepare: (table: Tables[Name]) => T,
): () => T {
  let prepared: T | undefined
  return () => {
    prepared ??= prepare(JSON.parse(readFileSync(new URL(`generated/${name}.json`, import.meta.url), 'utf8')))
    return prepared
  }
}
