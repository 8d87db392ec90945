import { messageOf, RussetError } from '../codec/errors.ts'
import { parseNbt } from '../nbt/binary.ts'
import type { Tag } from '../nbt/tags.ts'
import { readIfPresent } from '../region/region-folder.ts'

/** What `interpret` makes of a file's root tag; undefined if there is no such file. Errors name the file. */
export function readNbtFile<T>(path: string, interpret: (root: Tag) => T): T | undefined {
  try {
    const bytes = readIfPresent(path)
    return bytes && interpret(parseNbt(bytes).tag)
  } catch (cause) {
    throw new RussetError('unreadable-file', `cannot be read (${messageOf(cause)})`, { place: path, cause })
  }
}

/** As the game does for `level.dat` and players, falls back on the copy from the save before. */
export function readNbtFileOrBackup<T>(path: string, interpret: (root: Tag) => T): T | undefined {
  try {
    return readNbtFile(path, interpret) ?? readNbtFile(`${path}_old`, interpret)
  } catch (error) {
    const backup = readNbtFile(`${path}_old`, interpret)
    if (backup === undefined) throw error
    return backup
  }
}

export function expected<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new RussetError('unexpected-tag', `expected ${what}`)
  return value
}
