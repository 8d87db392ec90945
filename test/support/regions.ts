// Builds and reads region files without any of Russet's code.
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib'
import { nbtBytes } from './nbt.ts'

/**
 * Region files by path, for `tempDir`. Each chunk is `{ x, z }` with `nbt` (plain values) or `payload` (bytes as
 * stored), and optionally `type`, `savedAt` and `external`.
 */
export function regionFiles(folder, chunks) {
  const files = {}
  const regions = {}
  for (const chunk of chunks) {
    const path = `${folder}/r.${chunk.x >> 5}.${chunk.z >> 5}.mca`
    regions[path] ??= [Buffer.alloc(8192)]
    const { type = 2, savedAt = 1_600_000_000 + chunk.x * 64 + chunk.z, external } = chunk
    const payload = chunk.payload ?? [gzipSync, deflateSync, (plain) => plain][type - 1](nbtBytes(chunk.nbt))
    if (external) files[`${folder}/c.${chunk.x}.${chunk.z}.mcc`] = payload
    const inline = external ? Buffer.alloc(0) : payload
    const sectors = Buffer.alloc(Math.ceil((inline.length + 5) / 4096) * 4096)
    sectors.writeUInt32BE(inline.length + 1)
    sectors[4] = external ? type + 128 : type
    inline.copy(sectors, 5)
    const at = ((chunk.x & 31) + (chunk.z & 31) * 32) * 4
    const first = regions[path].reduce((sum, part) => sum + part.length, 0) / 4096
    regions[path][0].writeUInt32BE(first * 256 + Math.min(sectors.length / 4096, 255), at)
    regions[path][0].writeUInt32BE(savedAt, 4096 + at)
    regions[path].push(sectors)
  }
  for (const [path, parts] of Object.entries(regions)) files[path] = Buffer.concat(parts)
  return files
}

/** By `x,z`: `{ type, payload, savedAt }` for each used slot of a folder of region files. */
export function storedChunks(folder) {
  const chunks = new Map()
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const [, regionX, regionZ] = /^r\.(-?\d+)\.(-?\d+)\.mca$/.exec(name) ?? []
    const bytes = regionX && readFileSync(join(folder, name))
    for (let slot = 0; bytes?.length >= 8192 && slot < 1024; slot++) {
      if (bytes.readUInt32BE(slot * 4) === 0) continue
      const [x, z] = [regionX * 32 + (slot & 31), regionZ * 32 + (slot >> 5)]
      const start = bytes.readUIntBE(slot * 4, 3) * 4096
      const isInside = start >= 8192 && start + 5 <= bytes.length
      const type = isInside ? bytes[start + 4] : undefined
      const external = join(folder, `c.${x}.${z}.mcc`)
      const inline = isInside ? bytes.subarray(start + 5, start + 4 + bytes.readUInt32BE(start)) : undefined
      const payload = type > 128 && existsSync(external) ? readFileSync(external) : inline
      chunks.set(`${x},${z}`, { type, payload, savedAt: bytes.readUInt32BE(4096 + slot * 4) })
    }
  }
  return chunks
}

/** The NBT bytes of a stored chunk that is not LZ4. */
export function inflated({ type, payload }) {
  return [gunzipSync, inflateSync, (plain) => plain][(type & 127) - 1](payload)
}

export function sha1(bytes) {
  return createHash('sha1').update(bytes).digest('hex')
}

/** A hash for each file below a folder, but for Russet's own and the lock that it may have to create. */
export function fileHashes(dir) {
  const paths = readdirSync(dir, { recursive: true }).sort()
  const files = paths.filter(
    (path) => statSync(join(dir, path)).isFile() && !/session\.lock$|^\.russet/.test(path),
  )
  return Object.fromEntries(files.map((path) => [path, sha1(readFileSync(join(dir, path)))]))
}

/** Like `storedChunks`, in a form that compares quickly and prints briefly. */
export function chunkHashes(folder) {
  return Object.fromEntries(
    [...storedChunks(folder)].map(([at, { type, payload, savedAt }]) => [
      at,
      `${type} ${savedAt} ${sha1(payload ?? '')}`,
    ]),
  )
}
