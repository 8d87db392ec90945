import { join } from 'node:path'
import { expect, test } from 'vitest'
import { findTarget } from '../../src/edit/target.ts'
import { TileStore } from '../../src/map/tile-store.ts'
import { CORPUS, copyOfWorld, expectedChunks, withCorpus } from '../support/corpus.ts'
import { plainNbt } from '../support/nbt.ts'
import { hueOf, sharedPainter } from '../support/pictures.ts'
import { inflated, storedChunks } from '../support/regions.ts'

const { draw, workers } = sharedPainter()
const SAMPLE = 25

/** Finished chunks from all over a dimension, as prismarine-nbt reads them. */
function sampleOf(name, dimension) {
  const stored = storedChunks(join(CORPUS, 'worlds', name, dimension, 'region'))
  const finished = expectedChunks(name).filter(
    (row) => row.dimension === dimension && row.kind === 'region' && /^$|full$/.test(row.status),
  )
  return finished
    .filter((_, index) => index % Math.ceil(finished.length / SAMPLE) === 0)
    .map((row) => {
      const root = plainNbt(inflated(stored.get(`${row.x},${row.z}`)))
      return { ...row, body: root.Level ?? root }
    })
}

/** The y of the top block of each column, by one of the heightmaps that the game stored. */
function heightsIn(body, name) {
  return Array.from({ length: 256 }, (_, column) => {
    const [high, low] = body.Heightmaps[name][Math.floor(column / 7)]
    const long = (BigInt(high) << 32n) | BigInt(low >>> 0)
    return Number((long >> BigInt((column % 7) * 9)) & 511n) + (body.yPos ?? 0) * 16 - 1
  })
}

withCorpus('pictures of real worlds', () => {
  test.each([
    ['vanilla-1.17.1', '.'],
    ['bench-1.21.11', '.'],
    ['played-26.1', 'dimensions/minecraft/overworld'],
  ])("the heights and ages of %s are the game's", async (name, dimension) => {
    const store = new TileStore(findTarget(copyOfWorld(name)), { workers })
    const sample = sampleOf(name, dimension)
    expect(sample.length).toBeGreaterThan(10)
    for (const { x, z, body, inhabitedTime } of sample) {
      const valueFor = async (type) =>
        (await store.values({ x: x >> 5, z: z >> 5 }, { type }))[(z & 31) * 32 + (x & 31)]
      const heights = heightsIn(body, 'WORLD_SURFACE')
      expect(await valueFor('AverageHeight')).toBe(heights.reduce((sum, y) => sum + y) / 256)
      expect(await valueFor('InhabitedTime')).toBe(inhabitedTime)
    }
  })

  test('1.17.1 is blue where its heightmaps tell of water, and not on high ground', async () => {
    const { at, report } = await draw(join(CORPUS, 'worlds', 'vanilla-1.17.1'))
    const [wet, dry] = [[], []]
    for (const { x, z, body } of sampleOf('vanilla-1.17.1', '.')) {
      const [floor, top] = [heightsIn(body, 'OCEAN_FLOOR'), heightsIn(body, 'MOTION_BLOCKING')]
      for (let column = 0; column < 256; column++) {
        const hue = hueOf(
          at(x * 16 + (column & 15) - report.image.x, z * 16 + (column >> 4) - report.image.z),
        )
        if (top[column] > floor[column] + 1) wet.push(hue)
        else if (top[column] === floor[column] && top[column] > 64) dry.push(hue)
      }
    }
    expect(Math.min(wet.length, dry.length)).toBeGreaterThan(500)
    expect(new Set(wet)).toEqual(new Set(['blue']))
    expect(dry).not.toContain('blue')
  })

  test('1.7.10 is blue where its top block has the id of water, and yellow where that of sand', async () => {
    const { at, report } = await draw(join(CORPUS, 'worlds', 'vanilla-1.7.10'))
    const huesById = {}
    for (const { x, z, body } of sampleOf('vanilla-1.7.10', '.')) {
      body.HeightMap.forEach((above, column) => {
        const id = body.Sections.find(({ Y }) => Y === (above - 1) >> 4).Blocks[
          ((above - 1) & 15) * 256 + column
        ]
        huesById[id] ??= new Set()
        huesById[id].add(
          hueOf(at(x * 16 + (column & 15) - report.image.x, z * 16 + (column >> 4) - report.image.z)),
        )
      })
    }
    expect([huesById[9], huesById[12]]).toEqual([new Set(['blue']), new Set(['yellow'])])
  })

  test('a Nether shows its lava sea in place of its roof', async () => {
    const atSpawn = async (options) => {
      const server = join(CORPUS, 'worlds', 'paper-1.21.11')
      return hueOf(
        (await draw(server, { query: 'xPos = 0 AND zPos = 0', dimension: 'nether', ...options })).at(2, 2),
      )
    }
    expect([await atSpawn(), await atSpawn({ view: 'surface' })]).toEqual(['orange', 'grey'])
  })
})
