import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { parseNbt, serializeNbt } from '../../../src/nbt/binary.ts'
import { nbt } from '../../../src/nbt/build.ts'
import { decompress } from '../../../src/region/compression.ts'
import { Chunk } from '../../../src/world/chunk/chunk.ts'
import { CORPUS } from '../../support/corpus.ts'
import { storedChunks } from '../../support/regions.ts'

/** One for each format: 1.8, 1.12, 1.13, 1.14, 1.15, 1.16, 1.17, 21w39a, 1.21.11, 26.3 and 26.4. */
export const DATA_VERSIONS = [0, 1343, 1631, 1976, 2230, 2586, 2730, 2836, 4671, 5023, 5131]

export const bytesOf = (tag) => serializeNbt({ name: '', tag })
export const tagOf = (bytes) => parseNbt(bytes).tag

/** The chunk as it would be after saving and loading. */
export function reloaded(chunk, options = undefined) {
  const { terrain, entities } = chunk.toNbt()
  return new Chunk(
    { terrain: tagOf(bytesOf(terrain)), entities: entities && tagOf(bytesOf(entities)) },
    options,
  )
}

/** The tag at a path of keys and list indices. */
export function at(tag, ...path) {
  return path.reduce(
    (parent, key) => (typeof key === 'number' ? parent?.value[key] : parent?.value.get(key)),
    tag,
  )
}

/** A terrain tag at 0,0 with these tags in its body. */
export function terrainWith(dataVersion, tags) {
  const body = { xPos: nbt.int(0), zPos: nbt.int(0), ...tags }
  const DataVersion = dataVersion ? nbt.int(dataVersion) : undefined
  return nbt.compound(
    dataVersion >= 2844 ? { DataVersion, ...body } : { DataVersion, Level: nbt.compound(body) },
  )
}

/** The NBT bytes of the `count` largest chunks of a world of the corpus, which have the most in them. */
export function largestChunks(world, count) {
  const root = join(CORPUS, 'worlds', world)
  return readdirSync(root, { recursive: true })
    .filter((path) => /(^|[\\/])region$/.test(path))
    .flatMap((path) => [...storedChunks(join(root, path)).values()])
    .filter(({ payload }) => payload)
    .sort((a, b) => b.payload.length - a.payload.length)
    .slice(0, count)
    .map(({ type, payload }) => decompress({ compression: type & 127, payload }))
}

export function errorOf(action) {
  try {
    action()
  } catch ({ code, message }) {
    return `${code}: ${message}`
  }
  return undefined
}
