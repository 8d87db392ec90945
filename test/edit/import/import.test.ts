import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { findImportTarget } from '../../../src/edit/import/ends.ts'
import { importChunks } from '../../../src/edit/import/import.ts'
import { parseSelection } from '../../../src/edit/selection-csv.ts'
import { findTarget } from '../../../src/edit/target.ts'
import { lockWorlds } from '../../../src/world/lock.ts'
import { undoLastChange } from '../../../src/world/undo.ts'
import { russet } from '../../support/cli.ts'
import { THIS_THREAD as workers } from '../../support/faults.ts'
import { plainNbt } from '../../support/nbt.ts'
import { chunkHashes, fileHashes, inflated, regionFiles, storedChunks } from '../../support/regions.ts'
import {
  chunk,
  chunksAt,
  entityChunk,
  levelDat,
  makeWorld,
  oldChunk,
  poiChunk,
  row,
} from '../../support/worlds.ts'

const STORES = ['region', 'entities', 'poi']
const bring = (from, to, options = {}, choice = {}) =>
  importChunks(findTarget(from), choice, findImportTarget(to, options.dimension), { workers, ...options })
const read = (dir, at, store = 'region') => plainNbt(inflated(storedChunks(join(dir, store)).get(at)))
const furnished = (chunks, x, z) =>
  makeWorld(chunks, {
    ...regionFiles('entities', [entityChunk(x, z)]),
    ...regionFiles('poi', [poiChunk(x, z)]),
  })

test('with no offset chunks keep their bytes, also into a world that has none yet', async () => {
  const [source, target] = [
    furnished([{ ...chunk(0, 0), external: true }, chunk(-1, 0, 9)], 0, 0),
    makeWorld([]),
  ]
  expect(await bring(source, target, { dryRun: true })).toMatchObject({ chunks: 2 })
  expect(existsSync(join(target, 'region'))).toBe(false)
  expect(await bring(source, target)).toMatchObject({ chunks: 2, chunksUninhabited: 1, errors: [] })
  for (const store of STORES)
    expect(chunkHashes(join(target, store))).toEqual(chunkHashes(join(source, store)))
  await undoLastChange(target, { workers })
  expect(Object.keys(fileHashes(target))).toEqual(['level.dat'])
})

test('only --overwrite replaces a chunk, and then its entities and points of interest go too', async () => {
  const [source, target] = [makeWorld([chunk(0, 0, 7), chunk(1, 0)]), furnished([chunk(40, 0, 1)], 40, 0)]
  const offset = { x: 40 }
  expect(await bring(source, target, { offset })).toMatchObject({ chunks: 1, chunksInTheWay: 1 })
  expect(chunksAt(target, 'poi')).toEqual(['40,0'])
  const before = fileHashes(target)
  const report = await bring(source, target, { offset, overwrite: true, inhabitedTime: 5 })
  expect(report).toMatchObject({ chunks: 2, chunksUninhabited: 0 })
  expect(['40,0', '41,0'].map((at) => read(target, at).InhabitedTime[1])).toEqual([7, 5])
  expect(STORES.map((store) => chunksAt(target, store))).toEqual([['40,0', '41,0'], [], []])
  await undoLastChange(target, { workers })
  expect(fileHashes(target)).toEqual(before)
})

test('a chunk must meet the query and both selections, and not land on a protected one', async () => {
  const source = makeWorld([...row(0, 4, 0), chunk(5, 0, 9)])
  const target = makeWorld([], { 'chunks.protected': '-8,0' })
  const options = { offset: { x: -10 }, targetSelection: parseSelection('inverted\n-1;0;-9;0', 'test') }
  const choice = { query: 'InhabitedTime = 0', selection: parseSelection('inverted\n0;0;0;0', 'test') }
  expect(await bring(source, target, options, choice)).toMatchObject({ chunksProtected: 1 })
  expect(chunksAt(target)).toEqual(['-7,0', '-6,0'])
})

test.each([
  [1, 0],
  [-1, 1],
  [1, -1],
  [0, -1],
  [-32, -32],
  [33, 31],
])('a paste by %i,%i onto its own source copies what was there before', async (dx, dz) => {
  const steps = [-33, -32, -1, 0, 1, 31, 32, 33]
  const places = steps.flatMap((x) => steps.map((z) => [x, z]))
  const dir = makeWorld(places.map(([x, z]) => chunk(x, z, 0, { was: `${x},${z}` })))
  await bring(dir, dir, { offset: { x: dx, z: dz }, overwrite: true, undoExpiry: 0 })
  const stored = storedChunks(join(dir, 'region'))
  for (const [x, z] of places) {
    const copy = plainNbt(inflated(stored.get(`${x + dx},${z + dz}`)))
    expect(copy).toMatchObject({ xPos: x + dx, zPos: z + dz, was: `${x},${z}` })
  }
})

test('a lead follows its holder across regions, unless the holder is not copied', async () => {
  const id = (last) => Int32Array.of(0, 0, 0, last)
  const led = [
    { UUID: id(1), leash: { UUID: id(2) }, Owner: id(9) },
    { UUID: id(4), leash: { UUID: id(3) } },
  ]
  const entities = [
    entityChunk(31, 0, led),
    entityChunk(32, 0, [{ UUID: id(2) }]),
    entityChunk(30, 0, [{ UUID: id(3) }]),
  ]
  const dir = makeWorld(row(30, 32, 0), regionFiles('entities', entities))
  await bring(dir, dir, { offset: { x: 64 } }, { query: 'xPos > 30' })
  const [[llama, stray], [trader]] = ['95,0', '96,0'].map((at) => read(dir, at, 'entities').Entities)
  expect(trader.UUID).not.toEqual([0, 0, 0, 2])
  expect(llama).toMatchObject({ leash: { UUID: trader.UUID }, Owner: [0, 0, 0, 9] })
  expect(stray.leash.UUID).toEqual([0, 0, 0, 3])
  await bring(dir, dir, { offset: { z: 1 }, uuids: 'keep' })
  expect(read(dir, '32,1', 'entities').Entities[0].UUID).toEqual([0, 0, 0, 2])
})

test('what cannot be understood replaces nothing', async () => {
  const chunks = [{ x: 0, z: 0, payload: Buffer.from('junk') }, { ...chunk(9, 9), x: 1, z: 0 }, chunk(2, 0)]
  const source = makeWorld(chunks, regionFiles('poi', [{ x: 2, z: 0, payload: Buffer.from('junk') }]))
  const target = makeWorld(row(0, 2, 0))
  const before = fileHashes(target)
  expect(await bring(source, target, { overwrite: true })).toMatchObject({ chunks: 0, chunksLeftAlone: 3 })
  expect(fileHashes(target)).toEqual(before)
})

test('newer chunks, a world in use and bad options are refused before anything changes', async () => {
  const source = makeWorld([chunk(0, 0)])
  const target = makeWorld([oldChunk(5, 5)], { 'level.dat': levelDat({ DataVersion: 2586 }) })
  await expect(bring(source, target)).rejects.toMatchObject({ code: 'newer-chunks' })
  await expect(bring(source, source)).rejects.toMatchObject({ code: 'no-offset' })
  await expect(bring(source, target, { offset: { x: 0.5 } })).rejects.toMatchObject({ code: 'bad-offset' })
  await expect(bring(source, target, { sections: '4:2' })).rejects.toThrow('lower section first')
  const unlock = lockWorlds([findTarget(source).world], 'write')
  await expect(bring(source, target)).rejects.toMatchObject({ code: 'world-locked' })
  unlock()
  expect(chunksAt(target)).toEqual(['5,5'])
  expect(await bring(source, target, { allowNewer: true })).toMatchObject({ chunks: 1 })
})

/** A world whose chunk 0,0 is four sections high, with something of each kind in each section. */
function tower(blocks, mark, tags = {}) {
  const ys = [0, 1, 2, 3]
  const sections = ys.map((Y) => ({
    Y,
    block_states: { palette: [{ Name: `minecraft:${blocks[Y]}` }] },
    biomes: { palette: [`${mark}:b${Y}`] },
    SkyLight: new Uint8Array(2048),
  }))
  const terrain = chunk(0, 0, 1, {
    yPos: 0,
    sections,
    block_entities: ys.map((y) => ({ id: mark + y, x: 0, y: y * 16, z: 0 })),
    PostProcessing: ys.map((y) => [mark + y]),
    Heightmaps: { WORLD_SURFACE: BigInt64Array.of(1n) },
    isLightOn: true,
    ...tags,
  })
  const mobs = ys.map((y) => ({ id: mark + y, Pos: [0.5, y * 16 + 0.5, 0.5] }))
  const Sections = Object.fromEntries(
    ys.map((y) => [y, { Records: [{ type: mark + y, pos: Int32Array.of(0, y * 16, 0) }] }]),
  )
  return makeWorld([terrain], {
    ...regionFiles('entities', [entityChunk(0, 0, mobs)]),
    ...regionFiles('poi', [{ x: 0, z: 0, nbt: { Sections } }]),
  })
}

function layersOf(dir) {
  const { sections, block_entities, PostProcessing } = read(dir, '0,0')
  const poi = Object.entries(read(dir, '0,0', 'poi').Sections)
  return {
    sections: sections.map(
      ({ Y, block_states, biomes }) => `${Y} ${block_states.palette[0].Name.slice(10)} ${biomes.palette}`,
    ),
    blockEntities: block_entities.map(({ id, y }) => `${id}@${y}`).sort(),
    entities: read(dir, '0,0', 'entities')
      .Entities.map(({ id, Pos }) => `${id}@${Pos[1] - 0.5}`)
      .sort(),
    poi: poi.map(([, { Records }]) => `${Records[0].type}@${Records[0].pos[1]}`).sort(),
    poiSections: poi.map(([y]) => y).join(),
    lists: PostProcessing.map((list) => String(list.value ?? list)),
  }
}

const ROCKS = ['stone', 'dirt', 'sand', 'clay']
const contents = (...all) => ({ blockEntities: all, entities: all, poi: all })

test('a y offset moves all that is stacked, and drops what leaves the world', async () => {
  const dir = tower(ROCKS, 's', {
    carving_mask: BigInt64Array.of(5n),
    UpgradeData: { Indices: { 0: Int32Array.of(7), 3: Int32Array.of(8) } },
    blending_data: { min_section: 0, max_section: 2, heights: [20.5] },
  })
  expect(await bring(dir, dir, { offset: { y: 2 }, overwrite: true })).toMatchObject({ chunksCut: 1 })
  expect(layersOf(dir)).toEqual({
    sections: ['0 air s:b0', '1 air s:b0', '2 stone s:b0', '3 dirt s:b1'],
    ...contents('s0@32', 's1@48'),
    poiSections: '2,3',
    lists: ['', '', 's0', 's1'],
  })
  const { carving_mask, UpgradeData, blending_data, Heightmaps, isLightOn, sections } = read(dir, '0,0')
  expect(carving_mask.map((long) => long[1])).toEqual([...Array(128).fill(0), 5])
  expect([UpgradeData, blending_data]).toEqual([
    { Indices: { 2: [7] } },
    { min_section: 2, max_section: 4, heights: [52.5] },
  ])
  expect([Heightmaps, isLightOn, sections[2].SkyLight]).toEqual([{}, 0, undefined])
})

test('before 1.18 a y offset moves the biomes of the chunk', async () => {
  const dir = makeWorld([oldChunk(0, 0, 1, { Biomes: new Int32Array(1024).map((_, at) => at >> 6) })])
  await bring(dir, dir, { offset: { y: -13 }, overwrite: true })
  expect(read(dir, '0,0').Level.Biomes.filter((_, at) => at % 64 === 0)).toEqual([
    13,
    14,
    ...Array(14).fill(15),
  ])
})

test('a chunk is fitted to the height of the dimension that it goes to', async () => {
  const dir = tower(ROCKS, 's', { blending_data: { min_section: -4, max_section: 20 } })
  await bring(dir, dir, { dimension: 'the_nether' })
  expect(read(join(dir, 'DIM-1'), '0,0').blending_data).toBeUndefined()
  const { sections, ...rest } = layersOf(join(dir, 'DIM-1'))
  expect([sections.length, sections[3], sections[15]]).toEqual([16, '3 clay s:b3', '15 air s:b3'])
  expect(rest).toMatchObject(contents('s0@0', 's1@16', 's2@32', 's3@48'))
})

test('sections, numbered as in the source, replace only their part of the target', async () => {
  const [source, target, empty] = [tower(ROCKS, 's'), tower(Array(4).fill('ice'), 't'), makeWorld([])]
  const options = { sections: ':1', offset: { y: 1 }, overwrite: true }
  expect(await bring(source, target, options)).toMatchObject({ chunks: 1, chunksCut: 0 })
  expect(layersOf(target)).toEqual({
    sections: ['0 ice t:b0', '1 stone s:b0', '2 dirt s:b1', '3 ice t:b3'],
    ...contents('s0@16', 's1@32', 't0@0', 't3@48'),
    poiSections: '0,1,2,3',
    lists: ['t0', 's0', 's1', 't3'],
  })
  await bring(source, empty, { sections: '2' })
  expect(layersOf(empty)).toMatchObject({
    sections: ['0 air s:b0', '1 air s:b1', '2 sand s:b2', '3 air s:b3'],
    ...contents('s2@32'),
  })
  const { problems } = await bring(tower(ROCKS, 's', { DataVersion: 3700 }), target, options)
  expect(problems[0].reason).toMatch('data version 3700 and the target 4189')
})

test('the command pastes, and says what a peel would take', () => {
  const dir = makeWorld(row(0, 2, 0))
  const { stdout, status } = russet([
    'world',
    'import',
    dir,
    '-q',
    'xPos > 0',
    '--x-offset',
    '-2',
    '--threads',
    '1',
  ])
  expect(status).toBe(0)
  expect(stdout).toMatch(/imported 1 chunk.*\n {2}1 skipped .*--overwrite.*\n {2}1 never inhabited/)
  expect(chunksAt(dir)).toEqual(['-1,0', '0,0', '1,0', '2,0'])
})

test.each([
  ['its new place is protected', [chunk(31, 0, 1), chunk(32, 0, 2)], { 'chunks.protected': '33,0' }],
  ['it says that it is elsewhere', [chunk(31, 0, 1), chunk(32, 0, 2, { xPos: 7 })], {}],
])('a shift does not overwrite a chunk with no copy because %s', async (_, chunks, files) => {
  const world = makeWorld(chunks, files)
  const before = fileHashes(join(world, 'region'))
  await expect(bring(world, world, { offset: { x: 1 }, overwrite: true })).rejects.toThrow(
    /^chunk 32,0 in .*: it would be overwritten with no copy, as its new place, 33,0,/,
  )
  expect(fileHashes(join(world, 'region'))).toEqual(before)
})
