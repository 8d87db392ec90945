import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliCompressSync, brotliDecompressSync } from 'node:zlib'
import { NbtRegion } from 'deepslate/nbt'
import nbt from 'prismarine-nbt'
import RegionFile from 'prismarine-provider-anvil/src/region.js'
import { expect, onTestFinished, test } from 'vitest'
import { parseNbt } from '../../src/nbt/binary.ts'
import * as library from '../../src/region/index.ts'
import { CORPUS, expectedChunks, withCorpus } from '../support/corpus.ts'
import { nbtBytes, plainNbt } from '../support/nbt.ts'
import { inflated, regionFiles, sha1, storedChunks } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'

const { Region } = library
const tagOf = (plain) => parseNbt(nbtBytes(plain)).tag
const noise = (length) => createHash('shake128', { outputLength: length }).update('').digest()
const HUGE = {
  type: 'compound',
  value: new Map([['a', { type: 'byteArray', value: new Int8Array(noise(1_100_000)) }]]),
}
const failure = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) })

function open(path, options = { mode: 'create' }) {
  const region = Region.open(path, options)
  onTestFinished(() => region.close())
  return region
}

test('chunks are found by their place in the world, and listed in the order of the file', () => {
  const chunks = [
    { x: -1, z: 63, nbt: { n: 1 }, savedAt: 3_000_000_000 },
    { x: -32, z: 32, nbt: { n: 2 }, type: 1 },
  ]
  const region = open(join(tempDir(regionFiles('.', chunks)), 'r.-1.1.mca'), {})
  expect([...region]).toEqual([
    { x: -1, z: 63 },
    { x: -32, z: 32 },
  ])
  expect(region.get(-32, 32)).toEqual(tagOf({ n: 2 }))
  expect(region.getTimestamp(-1, 63)).toBe(3_000_000_000)
  expect([region.has(-2, 40), region.get(-2, 40), region.getTimestamp(-2, 40)]).toEqual([
    false,
    undefined,
    undefined,
  ])
  expect(() => region.get(0, 0)).toThrow(
    failure('bad-position', 'r.-1.1.mca, chunk 0,0: it is in region 0,0'),
  )
  expect(() => region.get(-1.5, 40)).toThrow(failure('bad-position'))
  expect(() => region.delete(-1, 63)).toThrow(failure('read-only'))
  region.close()
  expect(() => region.get(-1, 63)).toThrow(failure('closed'))
})

test('nothing is cached: two that have one file open see and spare the chunks of each other', () => {
  const path = join(tempDir(), 'r.0.0.mcr')
  const [a, b] = [open(path), open(path)]
  a.set(0, 0, tagOf({ n: 1 }))
  b.set(1, 0, tagOf({ n: 2 }))
  a.get(0, 0).value.clear()
  a.setTimestamp(1, 0, 77)
  expect([a.get(0, 0), a.get(1, 0), b.getTimestamp(1, 0)]).toEqual([tagOf({ n: 1 }), tagOf({ n: 2 }), 77])
  expect([b.delete(0, 0), a.delete(0, 0)]).toEqual([true, false])
})

test('prismarine-provider-anvil and deepslate read what was written', async () => {
  const path = join(tempDir(), 'r.0.0.mca')
  const region = open(path, { mode: 'create', sync: false })
  const plain = (x, round) => ({ x, text: noise(((x * 7 + round * 3) % 5) * 2500).toString('hex') })
  for (const round of [0, 1, 2]) {
    for (let x = 0; x < 8; x++)
      region.set(x, 9, tagOf(plain(x, round)), { compression: x % 2 ? 'gzip' : 'zlib', timestamp: x })
    region.delete(round, 9)
  }
  const prismarine = new RegionFile(path)
  await prismarine.initialize()
  onTestFinished(() => prismarine.close())
  for (const x of [0, 1, 3, 4, 5, 6, 7])
    expect(nbt.simplify(await prismarine.read(x, 9))).toEqual(plain(x, 2))
  expect(prismarine.hasChunk(2, 9)).toBe(false)

  region.set(2, 9, tagOf(plain(2, 2)), { compression: 'none', timestamp: 2 })
  const deepslate = NbtRegion.read(new Uint8Array(readFileSync(path)))
  for (let x = 0; x < 8; x++) {
    const chunk = deepslate.findChunk(x, 9)
    expect([chunk.getRoot().getString('text'), chunk.timestamp]).toEqual([plain(x, 2).text, x])
  }
})

test('a chunk over 1 MiB moves to a file of its own, and back', () => {
  const dir = tempDir()
  const region = open(join(dir, 'r.-1.0.mca'))
  region.set(-3, 4, HUGE)
  expect(storedChunks(dir).get('-3,4').type).toBe(130)
  expect(sha1(inflated(storedChunks(dir).get('-3,4')))).toBe(sha1(region.getBytes(-3, 4)))
  expect(readdirSync(dir)).toEqual(['c.-3.4.mcc', 'r.-1.0.mca'])

  const externalFiles = new Map()
  const copy = Region.fromBytes(undefined, { position: region.position, externalFiles })
  copy.setRaw(-3, 4, region.getRaw(-3, 4))
  expect(sha1(copy.toBytes())).toBe(sha1(region.toBytes()))
  expect(sha1(externalFiles.get('c.-3.4.mcc'))).toBe(sha1(readFileSync(join(dir, 'c.-3.4.mcc'))))

  region.set(-3, 4, tagOf({}))
  expect(readdirSync(dir)).toEqual(['r.-1.0.mca'])
})

test.each(['r.0.0.mca.bak', 'r.0.0.mcr'])(
  '%s leaves alone the external files of the region beside it',
  (name) => {
    const files = regionFiles('.', [{ x: 0, z: 0, nbt: { n: 1 }, external: true }])
    const dir = tempDir({ ...files, [name]: files['./r.0.0.mca'] })
    const copy = open(join(dir, name))
    expect(() => copy.set(0, 0, HUGE)).toThrow(failure('too-large'))
    copy.delete(0, 0)
    expect(plainNbt(inflated(storedChunks(dir).get('0,0')))).toEqual({ n: 1 })
  },
)

test('a custom compression is stored under its id, and is copied without its codec', () => {
  const codecs = { 'my:brotli': { compress: brotliCompressSync, decompress: brotliDecompressSync } }
  const region = Region.fromBytes(undefined, { codecs })
  region.set(0, 0, tagOf({ n: 1 }), { compression: 'my:brotli' })
  const entry = region.toBytes().subarray(8192)
  expect(entry.toString('latin1', 4, 16)).toBe('\x7f\0\x09my:brotli')
  expect(plainNbt(brotliDecompressSync(entry.subarray(16, 4 + entry.readInt32BE())))).toEqual({ n: 1 })

  const stranger = Region.fromBytes(region.toBytes())
  expect(() => stranger.get(0, 0)).toThrow(failure('unknown-compression', 'my:brotli'))
  region.setRaw(1, 0, stranger.getRaw(0, 0))
  expect(region.get(1, 0)).toEqual(tagOf({ n: 1 }))
})

test('a write that is refused changes nothing', () => {
  const flags = Buffer.alloc(1024).fill(1, 1, 2)
  const dir = tempDir({ ...regionFiles('.', [{ x: 1, z: 0, nbt: {} }]), 'r.0.0.oversized.nbt': flags })
  const region = open(join(dir, 'r.0.0.mca'))
  const before = sha1(region.toBytes())
  expect(() => region.set(1, 0, tagOf({}))).toThrow(failure('oversized-chunk'))
  expect(() => region.set(0, 0, tagOf({}), { timestamp: Date.now() })).toThrow(failure('bad-timestamp'))
  expect(() => region.set(0, 0, tagOf({}), { compression: 'zstd' })).toThrow(failure('unknown-compression'))
  expect(() => region.set(0, 0, { xPos: 0 })).toThrow(failure('bad-tag'))
  expect(() => region.setTimestamp(0, 0, 1)).toThrow(failure('no-chunk'))
  expect(sha1(region.toBytes())).toBe(before)
  expect(() => Region.open(join(dir, 'r.1.1.mca'), { mode: 'write' })).toThrow(failure('no-region'))
})

test.each([
  [library.chunkOfBlock, [-0.5, 16], { x: -1, z: 1 }],
  [library.regionOfChunk, [-33, 31], { x: -2, z: 0 }],
  [library.regionOfBlock, [-513, 512], { x: -2, z: 1 }],
  [library.firstBlockOfChunk, [-2, 3], { x: -32, z: 48 }],
  [library.firstChunkOfRegion, [-2, 3], { x: -64, z: 96 }],
  [library.regionFileName, [{ x: -2, z: 3 }], 'r.-2.3.mca'],
  [library.regionOfFileName, ['r.-2.3.mca'], { x: -2, z: 3 }],
])('%o converts', (convert, args, expected) => expect(convert(...args)).toEqual(expected))

withCorpus('real regions', () => {
  test.each(['mcregion-bravo', 'lz4-1.21.11', 'external-1.19.2', 'damaged-by-hand'])(
    '%s reads as an independent reader found it',
    (name) => {
      const rows = expectedChunks(name)
      const found = []
      for (const folder of new Set(rows.map(({ dimension, kind }) => join(dimension, kind)))) {
        const dir = join(CORPUS, 'worlds', name, folder)
        for (const file of readdirSync(dir).filter((each) => /\.mc[ar]$/.test(each))) {
          const region = open(join(dir, file), {})
          for (const { x, z } of region) found.push(`${folder} ${x},${z} ${hashOf(region, x, z)}`)
        }
      }
      expect(found.sort()).toEqual(
        rows.map((row) => `${join(row.dimension, row.kind)} ${row.x},${row.z} ${row.sha1}`).sort(),
      )
    },
  )
})

function hashOf(region, x, z) {
  try {
    const bytes = region.getBytes(x, z)
    // Only small chunks of the corpus hold broken NBT, and the large ones take long to parse.
    if (bytes.length < 20_000) region.get(x, z)
    return sha1(bytes)
  } catch (error) {
    expect(error.place).toContain(`chunk ${x},${z}`)
    return ''
  }
}
