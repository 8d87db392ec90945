import { join } from 'node:path'
import { plainNbt } from './nbt.ts'
import { inflated, storedChunks } from './regions.ts'

/** Every chunk of a generated world by "x,z", with its counter, read without any of Russet's code. */
export function terrainOf(worldDir) {
  const chunks = storedChunks(join(worldDir, 'region'))
  for (const chunk of chunks.values()) {
    const root = plainNbt(inflated(chunk))
    chunk.inhabitedTime = Number((root.Level ?? root).InhabitedTime.valueOf())
  }
  return chunks
}
