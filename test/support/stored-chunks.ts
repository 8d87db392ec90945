import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inflateSync } from 'node:zlib'
import nbt from 'prismarine-nbt'

/** Every chunk of a generated world by "x,z", read without any of Russet's code. */
export function storedChunks(worldDir) {
  const chunks = new Map()
  for (const name of readdirSync(join(worldDir, 'region'))) {
    const [, regionX, regionZ] = name.match(/^r\.(-?\d+)\.(-?\d+)\.mca$/).map(Number)
    const file = readFileSync(join(worldDir, 'region', name))
    for (let slot = 0; slot < 1024; slot++) {
      const start = file.readUIntBE(slot * 4, 3) * 4096
      if (start === 0) continue
      const compressed = file.subarray(start + 5, start + 4 + file.readUInt32BE(start))
      const root = nbt.simplify(nbt.parseUncompressed(inflateSync(compressed)))
      chunks.set(`${regionX * 32 + (slot & 31)},${regionZ * 32 + (slot >> 5)}`, {
        compressed,
        timestamp: file.readUInt32BE(4096 + slot * 4),
        inhabitedTime: Number((root.Level ?? root).InhabitedTime.valueOf()),
      })
    }
  }
  return chunks
}
