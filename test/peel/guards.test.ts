import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { copyOfWorld, withCorpus } from '../support/corpus.ts'
import { peelHere as peel } from '../support/in-process.ts'
import { plainNbt } from '../support/nbt.ts'
import { chunkHashes, inflated, regionFiles, storedChunks } from '../support/regions.ts'
import {
  chunk,
  chunksAt,
  dat,
  entityChunk,
  HOME,
  levelDat,
  makeWorld,
  oldChunk,
  poiChunk,
  positions,
  row,
} from '../support/worlds.ts'

const PLAYER = '069a79f4-44e9-4726-a5be-fca90e38aaf5.dat'
const span = (fromX, toX, z) => positions(row(fromX, toX, z))

/** What stays of `chunks`, after checking that all never-inhabited ones go without the guard. */
async function keptOf(chunks, files, off, options = {}) {
  const world = makeWorld([HOME, ...chunks], files)
  for (const without of [off, { exact: true }]) {
    const { kept } = (await peel(world, { ...options, ...without, dryRun: true })).dimensions[0]
    expect(
      Object.keys(kept).filter(
        (reason) => !['inhabited', 'protected', 'forced', 'unreadable'].includes(reason),
      ),
    ).toEqual([])
  }
  const report = await peel(world, options)
  expect(report.failed).toBe(false)
  expect((await peel(world, options)).chunksRemoved).toBe(0)
  return chunksAt(world)
}

describe('the margin', () => {
  const off = { margin: 0 }

  test('is a square that crosses region borders, and takes in unfinished chunks', async () => {
    const land = [-4, -3, -2, -1, 0, 1, 2, 3].flatMap((z) => row(28, 35, z))
    const chunks = land.map(({ x, z }) =>
      chunk(x, z, x === 31 && z === 0 ? 1 : 0, { Status: 'minecraft:carvers' }),
    )
    const square = [29, 30, 31, 32, 33].flatMap((x) => [-2, -1, 0, 1, 2].map((z) => `${x},${z}`))
    expect(await keptOf(chunks, {}, off)).toEqual(square)
  })

  test('can be wider than a region', async () => {
    expect(await keptOf([chunk(0, 0, 1), ...row(69, 72, 0)], {}, off, { margin: 70 })).toEqual([
      '0,0',
      '69,0',
      '70,0',
    ])
  })

  test('lies around protected and force-loaded land, generated or not, and around unreadable chunks', async () => {
    const files = {
      'chunks.protected': '100,1',
      'data/chunks.dat': dat({ data: { Forced: BigInt64Array.of(110n) } }),
    }
    const chunks = [...row(95, 119, 0), { x: 120, z: 0, payload: Buffer.from('damaged') }]
    expect(await keptOf(chunks, files, off)).toEqual([
      ...span(98, 102, 0),
      ...span(108, 112, 0),
      ...span(118, 120, 0),
    ])
  })

  test('lies around a whole region that cannot be opened', async () => {
    const world = makeWorld([HOME, ...row(32, 36, 5)], { 'region/r.0.0.mca/a folder': '' })
    const report = await peel(world)
    expect(report.dimensions[0].errors).toEqual([
      { code: 'EISDIR', message: expect.stringContaining('r.0.0.mca') },
    ])
    expect(report.dimensions[0]).toMatchObject({ status: 'failed', chunksRemoved: 3, kept: { margin: 2 } })
  })
})

test.each([
  ['up to 1.21.8', { SpawnX: -1601, SpawnZ: 15 }],
  ['from 1.21.9', { spawn: { pos: Int32Array.of(-1601, 64, 15), dimension: 'minecraft:overworld' } }],
])('the spawn stays, as stored %s', async (_, data) => {
  expect(await keptOf(row(-110, -90, 0), { 'level.dat': levelDat(data) }, { keepSpawn: false })).toEqual(
    span(-103, -99, 0),
  )
})

describe('players', () => {
  const off = { keepPlayers: false }
  const Pos = [-1600.5, 64.5, 0.5]
  const elsewhere = { Pos: [-1500.5, 64.5, 0.5], Dimension: 'minecraft:the_nether' }
  const respawn = { pos: Int32Array.of(-1601, 64, 0), dimension: 'minecraft:overworld' }

  test.each([
    ['a position', { [`playerdata/${PLAYER}`]: dat({ Pos, Dimension: 'minecraft:overworld' }) }],
    ['a position before 1.16', { [`playerdata/${PLAYER}`]: dat({ Pos, Dimension: 0 }) }],
    ['a position from 26.1', { [`players/data/${PLAYER}`]: dat({ Pos, Dimension: 'minecraft:overworld' }) }],
    ['a position before 1.7.6', { 'players/Steve.dat': dat({ Pos, Dimension: 0 }) }],
    ['the host of a single-player world', { 'level.dat': levelDat({ Player: { Pos } }) }],
    ['a bed', { [`playerdata/${PLAYER}`]: dat({ ...elsewhere, SpawnX: -1601, SpawnZ: 0 }) }],
    ['a bed from 1.21.5', { [`playerdata/${PLAYER}`]: dat({ ...elsewhere, respawn }) }],
    [
      'the backup of a damaged file',
      { [`playerdata/${PLAYER}`]: '', [`playerdata/${PLAYER}_old`]: dat({ Pos }) },
    ],
  ])('%s', async (_, files) =>
    expect(await keptOf(row(-110, -90, 0), files, off)).toEqual(span(-103, -99, 0)),
  )

  test('a file that cannot be read stops the peel, unless the guard is off', async () => {
    const world = makeWorld([HOME, chunk(0, 0)], { [`playerdata/${PLAYER}`]: 'damaged' })
    expect((await peel(world)).dimensions[0].errors[0].message).toContain(PLAYER)
    expect(chunksAt(world)).toEqual(['0,0'])
    expect((await peel(world, off)).chunksRemoved).toBe(1)
  })

  test("Bukkit's Nether finds its players in the main world", async () => {
    const world = makeWorld([], {
      [`playerdata/${PLAYER}`]: dat({ Pos, Dimension: -1 }),
      '../world_nether/level.dat': levelDat(),
      ...regionFiles('../world_nether/DIM-1/region', [HOME, ...row(-110, -90, 0)]),
    })
    await peel(`${world}_nether`)
    expect(chunksAt(`${world}_nether/DIM-1`)).toEqual(span(-103, -99, 0))
  })

  test("a plugin's world knows its players by its UUID", async () => {
    const world = makeWorld([], {
      [`playerdata/${PLAYER}`]: dat({ Pos, Dimension: 7, WorldUUIDMost: 1n, WorldUUIDLeast: -1n }),
      '../server.properties': '',
      '../creative/uid.dat': Buffer.from('0000000000000001ffffffffffffffff', 'hex'),
      ...regionFiles('../creative/region', [HOME, ...row(-110, -90, 0)]),
    })
    await peel(join(world, '../creative'))
    expect(chunksAt(join(world, '../creative'))).toEqual(span(-103, -99, 0))
  })
})

test('a portal ticket keeps what it loads', async () => {
  const tickets = [
    { type: 'minecraft:portal', chunk_pos: Int32Array.of(100, 0), level: 30, ticks_left: 200n },
  ]
  const files = { 'data/chunks.dat': dat({ data: { tickets } }) }
  expect(await keptOf(row(90, 110, 0), files, { keepPortals: false })).toEqual(span(97, 103, 0))
})

test("the End's main island stays, and the same chunks of the Nether do not", async () => {
  const files = {
    ...regionFiles('DIM1/region', row(-14, 14, 0)),
    ...regionFiles('DIM-1/region', row(-14, 14, 0)),
  }
  const world = makeWorld([HOME], files)
  expect((await peel(world, { keepEndIsland: false, dryRun: true })).chunksRemoved).toBe(58)
  await peel(world)
  expect([chunksAt(join(world, 'DIM1')), chunksAt(join(world, 'DIM-1'))]).toEqual([span(-12, 12, 0), []])
})

describe('structures', () => {
  const box = (fromX, toX) => ({ BB: Int32Array.of(fromX * 16 + 15, 0, 0, toX * 16, 90, 15) })
  const start = (x, ticks, ...Children) =>
    chunk(x, 0, ticks, { structures: { starts: { 'minecraft:fortress': { Children } } } })
  const among = (...special) => [
    ...row(20, 70, 0).filter(({ x }) => !special.some((other) => other.x === x)),
    ...special,
  ]
  const kept = (...special) => keptOf(among(...special), {}, { keepStructures: false }, { margin: 0 })

  test('one whose start is kept stays whole, and so does one that starts inside it', async () => {
    const chunks = [
      start(40, 1, box(40, 42), box(33, 34)),
      start(33, 0, box(28, 33)),
      start(60, 0, box(58, 62)),
    ]
    expect(await kept(...chunks)).toEqual(span(28, 42, 0))
  })

  test('before 1.18 too', async () => {
    const Starts = { Village: box(39, 44), Mansion: { id: 'INVALID' } }
    expect(await kept(oldChunk(40, 0, 1, { Structures: { Starts } }))).toEqual(span(39, 44, 0))
  })

  test('a world from before 1.13 earns a warning', async () => {
    const report = await peel(makeWorld([HOME], { 'level.dat': levelDat({ DataVersion: 1343 }) }))
    expect(report.dimensions[0].warnings).toEqual([expect.stringContaining('before 1.13')])
  })
})

describe('entities', () => {
  const off = { keepEntities: false }
  const wild = { id: 'minecraft:horse', CustomName: '', OwnerUUID: '', Tame: false }
  const owned = [
    { CustomName: '"Rex"' },
    { CustomName: { text: 'Rex' } },
    { Owner: Int32Array.of(1, 2, 3, 4) },
    { OwnerUUID: '069a79f4-44e9-4726-a5be-fca90e38aaf5' },
    { Tame: true },
    { id: 'minecraft:boat', Passengers: [{ Passengers: [{ CustomName: '"Rex"' }] }] },
  ]
  const lists = [...owned.map((entity) => [wild, entity]), [wild], []]

  test('named and tamed ones keep their chunk', async () => {
    const files = regionFiles(
      'entities',
      lists.map((list, x) => entityChunk(x, 0, list)),
    )
    expect(await keptOf(row(0, 7, 0), files, off)).toEqual(span(0, 5, 0))
  })

  test('also inside terrain from before 1.17', async () => {
    expect(
      await keptOf(
        lists.map((Entities, x) => oldChunk(x, 0, 0, { Entities })),
        {},
        off,
      ),
    ).toEqual(span(0, 5, 0))
  })

  test('also as the mount of another, which is saved inside its rider before 1.9', async () => {
    const ridden = (x, CustomName) =>
      oldChunk(x, 0, 0, { Entities: [{ Riding: { Riding: { CustomName } } }] })
    expect(await keptOf([ridden(0, 'Dobbin'), ridden(1, '')], {}, off)).toEqual(['0,0'])
  })

  test.each(['below_zero_retrogen', 'retrogen'])('also inside upgraded terrain that has %s', async (key) => {
    const deepening = chunk(1, 0, 0, { entities: lists[0] })
    deepening.nbt = { [key]: { target_status: 'heightmaps' }, ...deepening.nbt }
    const chunks = [
      chunk(0, 0, 0, { yPos: undefined, entities: lists[0] }),
      deepening,
      chunk(2, 0, 0, { yPos: undefined }),
      chunk(3, 0, 0, { yPos: false, entities: lists[0] }),
    ]
    expect(await keptOf(chunks, {}, off)).toEqual(['0,0', '1,0', '3,0'])
  })

  test('those that cannot be read keep their chunk', async () => {
    const files = regionFiles('entities', [{ x: 1, z: 0, payload: Buffer.from('damaged') }])
    expect(await keptOf(row(0, 2, 0), files, off)).toEqual(['1,0'])
  })

  test('those without terrain go only when asked', async () => {
    const files = {
      ...regionFiles('entities', [entityChunk(0, 0), entityChunk(1, 0)]),
      ...regionFiles('poi', [poiChunk(99, 0)]),
    }
    const world = makeWorld([chunk(0, 0, 1)], files)
    await peel(world)
    expect([chunksAt(world, 'entities'), chunksAt(world, 'poi')]).toEqual([['0,0', '1,0'], ['99,0']])
    expect((await peel(world, { sweepOrphans: true })).dimensions[0].orphansRemoved).toBe(2)
    expect([chunksAt(world, 'entities'), chunksAt(world, 'poi')]).toEqual([['0,0'], []])
  })

  test('those without terrain stay where they are protected, force-loaded, owned or unreadable', async () => {
    const strays = [entityChunk(-1, 0), entityChunk(0, 0), entityChunk(1, 0), entityChunk(2, 0, lists[0])]
    const world = makeWorld([HOME], {
      ...regionFiles('entities', [...strays, { x: 3, z: 0, payload: Buffer.from('damaged') }]),
      'chunks.protected': '*~-1,0',
      'data/chunks.dat': dat({ data: { Forced: BigInt64Array.of(1n) } }),
    })
    await peel(world, { sweepOrphans: true })
    expect(chunksAt(world, 'entities')).toEqual(['-1,0', '1,0', '2,0', '3,0'])
    await peel(world, { sweepOrphans: true, keepEntities: false })
    expect(chunksAt(world, 'entities')).toEqual(['-1,0', '1,0'])
  })
})

test('what was saved recently stays when asked, with its margin', async () => {
  const savedAgo = (x, hours) => ({ ...chunk(x, 1), savedAt: Math.floor(Date.now() / 1000) - hours * 3600 })
  const chunks = [...row(0, 20, 0), savedAgo(5, 23), savedAgo(15, 25)]
  const kept = await keptOf(chunks, {}, { keepRecent: 0 }, { keepRecent: 86_400_000, margin: 1 })
  expect(kept).toEqual(['4,0', '5,0', '5,1', '6,0'])
})

test('blending marks the finished chunks at the new edges of the overworld, and only those', async () => {
  const land = [
    chunk(30, 0, 1),
    chunk(31, 0, 1),
    chunk(32, 0),
    chunk(33, 1, 1, { Status: 'minecraft:carvers' }),
    oldChunk(33, 0, 1),
  ]
  const world = makeWorld(land, regionFiles('DIM-1/region', land))
  const { '32,0': _, ...before } = chunkHashes(join(world, 'region'))
  await peel(world, { margin: 0, blendEdges: true })
  expect(chunkHashes(join(world, 'DIM-1/region'))).toEqual(before)
  expect(chunkHashes(join(world, 'region'))).toEqual({
    ...before,
    '31,0': expect.stringContaining(before['31,0'].slice(0, 13)),
  })
  const tags = (dir) => plainNbt(inflated(storedChunks(join(dir, 'region')).get('31,0')))
  expect(tags(world)).toEqual({
    ...tags(join(world, 'DIM-1')),
    blending_data: { min_section: -4, max_section: 20 },
  })
})

withCorpus('on a real world', () => {
  test('each structure whose start stays has all the chunks that referred to it', async () => {
    const world = copyOfWorld('vanilla-1.17.1')
    const references = [...storedChunks(join(world, 'region'))].flatMap(([at, stored]) =>
      Object.values(plainNbt(inflated(stored)).Level.Structures.References).flatMap((longs) =>
        longs.map(([z, x]) => [at, `${x},${z}`]),
      ),
    )
    const report = await peel(world, { minInhabited: 100, margin: 0 })
    const kept = new Set(chunksAt(world))
    expect(report.dimensions[0].kept.structure).toBeGreaterThan(0)
    expect(references.filter(([at, start]) => kept.has(start) && !kept.has(at))).toEqual([])
  })
})
