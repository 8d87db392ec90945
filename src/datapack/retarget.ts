import { RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import type { FormatRange } from './formats.ts'
import type { Files } from './layer.ts'
import { dataFileAt, foldersOf, pathIn } from './names.ts'

/** Moves one layer's files into the folders that the formats `to` read. `from` is unknown in a faulty pack. */
export function renameFolders(
  files: Files,
  prefix: string,
  from: FormatRange | undefined,
  to: FormatRange,
): void {
  for (const [path, bytes] of [...files]) {
    const file = dataFileAt(path, prefix)
    if (!file) continue
    const folders = foldersOf(file.kind, to)
    let isNeeded = folders.includes(file.folder)
    for (const folder of folders.filter((folder) => folder !== file.folder)) {
      const newPath = pathIn(prefix, folder, file)
      const twin = files.get(newPath)
      if (twin === undefined) files.set(newPath, bytes)
      else if (Buffer.compare(twin, bytes) !== 0) {
        // A pack for both sides of the renaming may differ between them. Otherwise one file is a leftover.
        if (!from || !foldersOf(file.kind, from).includes(folder)) {
          const reason = `it cannot become ${printable(newPath)}, which exists and differs`
          throw new RussetError('already-exists', reason, { place: printable(path) })
        }
        isNeeded = true
      }
    }
    if (!isNeeded) files.delete(path)
  }
}
