import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs'
import { join } from 'node:path'
import { codeOf, RussetError } from '../codec/errors.ts'
import {
  externalFileName,
  type Position,
  regionFileName,
  regionOfFileName,
  regionOfMcrName,
} from './coordinates.ts'
import { RegionImage } from './region-image.ts'

export type Allocate = (length: number) => Buffer

export function regionsIn(folder: string): Position[] {
  return namesIn(folder).flatMap((name) => regionOfFileName(name) ?? [])
}

/** Those of the `.mcr` files, from before 1.2. */
export function mcRegionsIn(folder: string): Position[] {
  return namesIn(folder).flatMap((name) => regionOfMcrName(name) ?? [])
}

/** A file that is missing reads as an empty region. */
export function readRegion(folder: string, position: Position, allocate?: Allocate): RegionImage {
  const bytes = readIfPresent(join(folder, regionFileName(position)), allocate) ?? Buffer.alloc(0)
  return new RegionImage(bytes, (slot) => {
    const name = externalFileName(position, slot)
    const payload = readIfPresent(join(folder, name))
    if (!payload) throw new RussetError('bad-chunk', `its external file ${name} is missing`)
    return payload
  })
}

/** Flags by slot from old Paper versions, for chunks whose entities overflowed into a sidecar file. */
export function readOversizedFlags(folder: string, { x, z }: Position): Buffer | undefined {
  return unlessMissing(() => readFileSync(join(folder, `r.${x}.${z}.oversized.nbt`)))
}

/** A file's bytes, or only its first `limit`. */
export function readIfPresent(
  path: string,
  allocate: Allocate = Buffer.allocUnsafe,
  limit = Number.POSITIVE_INFINITY,
): Buffer | undefined {
  const file = unlessMissing(() => openSync(path, 'r'))
  if (file === undefined) return undefined
  try {
    const bytes = allocate(Math.min(fstatSync(file).size, limit))
    for (let at = 0; at < bytes.length; ) {
      const count = readSync(file, bytes, at, Math.min(bytes.length - at, 2 ** 30), at)
      if (count === 0) throw new RussetError('file-changed', 'it shrank while being read', { place: path })
      at += count
    }
    return bytes
  } finally {
    closeSync(file)
  }
}

/** A folder's entries in a fixed order; none if it is missing. */
export function namesIn(folder: string): string[] {
  return unlessMissing(() => readdirSync(folder).sort()) ?? []
}

/** Only absence is forgiven: a file that is there but cannot be read must never pass for a missing one. */
function unlessMissing<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined
    throw error
  }
}
