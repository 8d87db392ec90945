import { statSync } from 'node:fs'
import { join } from 'node:path'
import { type Position, regionFileName } from '../region/coordinates.ts'
import { readIfPresent } from '../region/region-folder.ts'
import { HEADER_BYTES } from '../region/region-image.ts'
import { fingerprint } from './file-swap.ts'
import { withScratchMemory } from './scratch-memory.ts'

export interface Stamp {
  stamp: string
  /** In milliseconds since 1970. */
  changedAt: number
}

/**
 * Identifies one state of a region's terrain and entities. The change time cannot be set back as the
 * modification time can, and the header, in which the game dates every save, does not rely on the file system.
 */
export function stampOf(dir: string, region: Position): Stamp {
  let changedAt = 0
  const parts = ['region', 'entities'].map((store) => {
    const path = join(dir, store, regionFileName(region))
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false })
    if (!stats) return ''
    changedAt = Math.max(changedAt, Number(stats.ctimeMs))
    const header = withScratchMemory((allocate) =>
      fingerprint(readIfPresent(path, allocate, HEADER_BYTES) ?? allocate(0)),
    )
    return `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs} ${header}`
  })
  return { stamp: parts.join(), changedAt }
}
