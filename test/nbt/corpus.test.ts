import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import prismarine from 'prismarine-nbt'
import { expect, test } from 'vitest'
import {
  formatLosslessJson,
  formatSnbt,
  parseLosslessJson,
  parseNbt,
  parseNbtFile,
  parseSnbt,
  serializeNbt,
  serializeNbtFile,
  toPlain,
  walkTags,
} from '../../src/nbt/index.ts'
import { decompress } from '../../src/region/compression.ts'
import { slotOf } from '../../src/region/coordinates.ts'
import { readRegion } from '../../src/region/region-folder.ts'
import { RegionImage } from '../../src/region/region-image.ts'
import { CORPUS, corpusWorlds, expectedChunks, withCorpus } from '../support/corpus.ts'
import { everyNth, IS_LONG } from '../support/long.ts'
import { sha1 } from '../support/regions.ts'

/** Text is slow, so only a long run takes every chunk through it. */
const SNBT_STRIDE = IS_LONG ? 1 : 20

withCorpus('the corpus', () => {
  const read = (path) => readFileSync(join(CORPUS, path))

  test('every NBT file comes back byte for byte, also by way of JSON and SNBT', () => {
    const paths = readdirSync(CORPUS, { recursive: true }).filter((path) =>
      /(?<!uid)\.(nbt|dat|dat_old)$/.test(path),
    )
    expect(paths.length).toBeGreaterThan(16)
    for (const path of paths) {
      const stored = read(path)
      const plain = stored[0] === 0x1f ? gunzipSync(stored) : stored
      const file = parseNbtFile(stored)
      const hashOf = (one) => sha1(serializeNbtFile({ ...one, compression: 'none' }))
      expect(hashOf(file), path).toBe(sha1(plain))
      expect(hashOf(parseLosslessJson(formatLosslessJson(file))), path).toBe(sha1(plain))
      expect(hashOf({ ...file, tag: viaSnbt(file.tag, true) }), path).toBe(sha1(plain))
    }
  })

  test.each([
    ['hello_world_little.nbt', { name: 'hello world', endian: 'little', compression: 'none' }],
    ['bedrock-level.dat', { endian: 'little', bedrockVersion: 8 }],
    ['list-root.nbt', { endian: 'little', tag: { type: 'list' } }],
    ['bigtest.nbt', { name: 'Level', endian: 'big', compression: 'gzip' }],
  ])('the format of %s is detected', (name, format) => {
    expect(parseNbtFile(read(`nbt/${name}`))).toMatchObject(format)
  })

  test("prismarine-nbt finds the same values in Bedrock's level.dat", async () => {
    const bytes = read('nbt/bedrock-level.dat')
    const { parsed } = await prismarine.parse(bytes)
    const halves = (_, value) =>
      typeof value === 'bigint' ? [Number(value >> 32n), Number(BigInt.asIntN(32, value))] : value
    expect(JSON.stringify(toPlain(parseNbtFile(bytes).tag), halves)).toBe(
      JSON.stringify(prismarine.simplify(parsed)),
    )
  })

  test('readable chunks come back byte for byte, also by way of SNBT', { timeout: 900_000 }, () => {
    const changed = []
    let count = 0
    for (const world of corpusWorlds()) {
      const images = new Map()
      const rows = expectedChunks(world).filter(({ isReadable }) => isReadable)
      count += rows.length
      for (const [index, row] of everyNth(rows, 5).entries()) {
        const folder = join(CORPUS, 'worlds', world, row.dimension, row.kind)
        const key = `${folder} ${row.x >> 5} ${row.z >> 5}`
        if (!images.has(key)) images.set(key, imageOf(folder, { x: row.x >> 5, z: row.z >> 5 }))
        const root = parseNbt(decompress(images.get(key).chunk(slotOf(row.x, row.z))))
        const roots = index % SNBT_STRIDE === 0 ? [root, { ...root, tag: viaSnbt(root.tag, false) }] : [root]
        if (roots.some((one) => sha1(serializeNbt(one)) !== row.sha1))
          changed.push(`${key}: ${row.x},${row.z}`)
      }
    }
    expect(changed).toEqual([])
    expect(count).toBeGreaterThan(5000)
  })
})

function imageOf(folder, region) {
  const mcRegion = `r.${region.x}.${region.z}.mcr`
  return readdirSync(folder).includes(mcRegion)
    ? new RegionImage(readFileSync(join(folder, mcRegion)))
    : readRegion(folder, region)
}

/** SNBT cannot express the element type of an empty list, so that alone is put back. */
function viaSnbt(tag, pretty) {
  const emptyListsIn = (root) =>
    [...walkTags(root)]
      .map((one) => one.tag)
      .filter(({ type, value }) => type === 'list' && value.length === 0)
  const copy = parseSnbt(formatSnbt(tag, { pretty }))
  const originals = emptyListsIn(tag)
  for (const [index, list] of emptyListsIn(copy).entries()) list.elementType = originals[index].elementType
  return copy
}
