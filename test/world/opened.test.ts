import { existsSync, readdirSync, readlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { nbt } from '../../src/nbt/build.ts'
import { Chunk, World } from '../../src/world/index.ts'
import { listChanges, undoLastChange } from '../../src/world/undo.ts'
import { copyOfWorld, withCorpus } from '../support/corpus.ts'
import { statesDuring, THIS_THREAD, withSteps } from '../support/faults.ts'
import { plainNbt } from '../support/nbt.ts'
import { chunkHashes, fileHashes, inflated, regionFiles, storedChunks } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import {
  chunk,
  chunksAt,
  dat,
  entityChunk,
  inFolder,
  levelDat,
  makeWorld,
  oldChunk,
  poiChunk,
  row,
} from '../support/worlds.ts'

const failure = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) })
const undo = (dir) => undoLastChange(dir, { workers: THIS_THREAD })
const pig = (x, z) =>
  nbt.compound({ id: nbt.string('minecraft:pig'), Pos: nbt.list([x, 64, z].map((at) => nbt.double(at))) })
const plainAt = (dir, store, at) => plainNbt(inflated(storedChunks(join(dir, store)).get(at)))

function open(path, options = { mode: 'write' }) {
  const world = World.open(path, options)
  onTestFinished(() => world.close())
  return world
}

function furnishedWorld() {
  return makeWorld([chunk(0, 0, 5), { ...chunk(1, 0), type: 1 }, chunk(2, 0), chunk(-1, 0)], {
    ...regionFiles('entities', [entityChunk(0, 0), entityChunk(2, 0)]),
    ...regionFiles('poi', [poiChunk(0, 0), poiChunk(2, 0)]),
  })
}

describe('layouts', () => {
  const terrain = (folder) => regionFiles(`${folder}/region`, [chunk(0, 0)])
  const foldersOf = (dir, world) =>
    Object.fromEntries(
      world.dimensions.map(({ id, dir: at }) => [id, relative(dir, at).replaceAll('\\', '/')]),
    )
  const bukkit = (name, folder) =>
    inFolder(name, { 'level.dat': levelDat(), 'uid.dat': '', ...terrain(folder) })

  test("a Bukkit server's three worlds are one, without the Nether that it left behind", () => {
    const dir = tempDir({
      ...bukkit('world', '.'),
      ...terrain('world/DIM-1'),
      ...bukkit('world_nether', 'DIM-1'),
      ...bukkit('world_the_end', 'DIM1'),
    })
    expect(foldersOf(dir, open(dir))).toEqual({
      'minecraft:overworld': 'world',
      'minecraft:the_nether': 'world_nether/DIM-1',
      'minecraft:the_end': 'world_the_end/DIM1',
    })
    expect(open(join(dir, 'world_nether/DIM-1/region'), {}).dimensions.map(({ id }) => id)).toEqual([
      'minecraft:the_nether',
    ])
  })

  test.each([
    [4189, { 'minecraft:overworld': '', 'minecraft:the_end': 'DIM1', 'a:b/c': 'dimensions/a/b/c' }],
    [
      4788,
      {
        'minecraft:overworld': 'dimensions/minecraft/overworld',
        'minecraft:the_end': 'dimensions/minecraft/the_end',
        'a:b/c': 'dimensions/a/b/c',
      },
    ],
  ])(
    'dimensions, regions and chunks are made from nothing where version %i has them',
    async (DataVersion, folders) => {
      const dir = join(tempDir({ 'world/level.dat': levelDat({ DataVersion }) }), 'world')
      const world = open(dir)
      expect(() => world.dimension()).toThrow(failure('no-dimension'))
      for (const id of Object.keys(folders)) world.createDimension(id).createChunk(-40, 7)
      expect(() => world.createDimension('a:../../b')).toThrow(failure('bad-dimension'))
      world.save()
      world.close()
      expect(foldersOf(dir, open(dir, {}))).toEqual(folders)
      const made = Object.values(folders).map((folder) => plainAt(join(dir, folder), 'region', '-40,7'))
      expect(made).toMatchObject([-4, 0, -4].map((yPos) => ({ DataVersion, xPos: -40, yPos })))
      await undo(dir)
      expect(Object.keys(fileHashes(dir))).toEqual(['level.dat'])
    },
  )

  test('a Linear world does not pass for an empty one', () => {
    expect(() => World.open(tempDir({ 'region/r.0.0.linear': '' }))).toThrow(failure('foreign-format'))
  })

  test('McRegion is read but not changed, and ignored once the world is converted', () => {
    const Blocks = Buffer.alloc(32768).fill(7, 5, 6)
    const [bytes] = Object.values(
      regionFiles('.', [{ x: -1, z: 0, nbt: { Level: { xPos: -1, zPos: 0, Blocks } } }]),
    )
    const worldOf = (version) =>
      tempDir({ 'level.dat': dat({ Data: { version } }), 'DIM-1/region/r.-1.0.mcr': bytes })
    const old = worldOf(19132)
    const nether = open(old, {}).dimension('nether')
    expect([[...nether.chunks()], nether.getBlock(-16, 5, 0).name]).toEqual([
      [{ x: -1, z: 0 }],
      'minecraft:bedrock',
    ])
    expect(() => open(old)).toThrow(failure('foreign-format', 'can only be read'))
    expect([...open(worldOf(19133)).dimension('nether').chunks()]).toEqual([])
  })

  test('the Nether is made by its common name, at its own height', () => {
    const nether = open(makeWorld([])).createDimension('nether')
    nether.createChunk(0, 0, { minY: undefined, height: undefined })
    expect([nether.id, nether.getChunk(0, 0).minY]).toEqual(['minecraft:the_nether', 0])
  })

  test('a stated height reaches the chunks of 1.17, which do not store their floor', () => {
    const dir = makeWorld([oldChunk(9, 9)], { 'level.dat': levelDat({ DataVersion: 2730 }) })
    const world = open(dir, { mode: 'write', heights: { overworld: { minY: -128, height: 512 } } })
    const overworld = world.dimension()
    overworld.createChunk(0, 0)
    overworld.setBlock(0, -128, 0, 'bedrock')
    overworld.setBiome(0, -128, 0, 'desert')
    world.save()
    const { Sections, Biomes } = plainAt(dir, 'region', '0,0').Level
    expect([Sections[0].Y, Biomes.length, Biomes[0]]).toEqual([-8, 2048, 2])
    expect([overworld.getChunk(0, 0).minY, overworld.getChunk(9, 9).minY]).toEqual([-128, 0])
  })
})

test('a tag that cannot be written is refused at once, and holds up no other edit', () => {
  const dir = furnishedWorld()
  const world = open(dir)
  const tag = pig(1, 1)
  tag.value.set('CustomName', nbt.string('x'.repeat(70_000)))
  expect(() => world.dimension().addEntity(tag)).toThrow(failure('bad-tag'))
  expect(() => world.dimension().setBlockEntity(1, 64, 1, tag)).toThrow(failure('bad-tag'))
  world.dimension().addEntity(pig(2, 2))
  world.save()
  expect(plainAt(dir, 'entities', '0,0').Entities).toHaveLength(2)
})

test('edits are seen at once, reach the disk by save, and are undone to the byte', async () => {
  const dir = furnishedWorld()
  const [files, chunks] = [fileHashes(dir), chunkHashes(join(dir, 'region'))]
  const world = open(dir)
  const overworld = world.dimension()
  overworld.setBlock(16, 70, 3, 'gold_block')
  overworld.addEntity(pig(20.5, 0.5))
  overworld.setChunk(overworld.getChunk(0, 0))
  overworld.createChunk(40, 0)
  expect([overworld.deleteChunk(2, 0), overworld.deleteChunk(3, 0)]).toEqual([true, false])
  expect(overworld.getChunk(1, 0).getBlock(16, 70, 3).name).toBe('minecraft:gold_block')
  expect([overworld.getBlock(32, 0, 0), overworld.getBlock(640, 0, 0).name]).toEqual([
    undefined,
    'minecraft:air',
  ])
  expect([...overworld.chunks()].map(({ x }) => x)).toEqual([-1, 0, 1, 40])
  expect(fileHashes(dir)).toEqual(files)

  world.save({ description: 'gilding' })
  expect(['region', 'entities', 'poi'].map((store) => chunksAt(dir, store))).toEqual([
    ['-1,0', '0,0', '1,0', '40,0'],
    ['0,0', '1,0'],
    ['0,0'],
  ])
  expect(chunkHashes(join(dir, 'region'))).toMatchObject({
    '0,0': chunks['0,0'],
    '1,0': expect.stringMatching(/^1 /),
  })
  expect(JSON.stringify(plainAt(dir, 'region', '1,0'))).toContain('minecraft:gold_block')
  expect(plainAt(dir, 'entities', '1,0').Entities).toMatchObject([{ id: 'minecraft:pig' }])

  overworld.setBlock(0, 64, 0, 'bell')
  world.save()
  world.save()
  expect(plainAt(dir, 'poi', '0,0').Sections[4].Valid).toBe(0)
  expect(listChanges(dir).map(({ description }) => description)).toEqual(['gilding', 'script'])
  world.close()
  await undo(dir)
  await undo(dir)
  expect(fileHashes(dir)).toEqual(files)
})

test('a writer holds the lock from open to close, and what it does not save is dropped', () => {
  const dir = furnishedWorld()
  const world = open(dir)
  const overworld = world.dimension()
  overworld.setBlock(0, 0, 0, 'stone')
  world.save({ undo: false })
  const files = fileHashes(dir)
  overworld.setBlock(0, 0, 0, 'dirt')
  expect(() => open(dir)).toThrow(failure('world-locked'))
  expect(() => open(dir, {}).dimension().setBlock(0, 0, 0, 'dirt')).toThrow(failure('read-only'))
  world.close()
  expect(() => overworld.getBlock(0, 0, 0)).toThrow(failure('closed'))
  expect(open(dir).dimension().getBlock(0, 0, 0).name).toBe('minecraft:stone')
  expect([fileHashes(dir), listChanges(dir)]).toEqual([files, []])
})

test('edits to more chunks and regions than stay open are all kept, also when a chunk is returned to', () => {
  const dir = makeWorld(row(0, 299, 0))
  const world = open(dir, { mode: 'write', maxOpenFiles: 2 })
  const overworld = world.dimension()
  for (const y of [0, 1]) for (let x = 0; x < 300; x++) overworld.setBlock(x * 16, y, 0, `test:b${x}_${y}`)
  if (existsSync('/proc/self/fd')) expect(openRegionsIn(dir)).toBeLessThanOrEqual(2)
  world.save()
  const saved = open(dir, {}).dimension()
  for (let x = 0; x < 300; x++) {
    expect([0, 1].map((y) => saved.getBlock(x * 16, y, 0).name)).toEqual([`test:b${x}_0`, `test:b${x}_1`])
  }
})

function openRegionsIn(dir) {
  const links = readdirSync('/proc/self/fd')
    .map((fd) => `/proc/self/fd/${fd}`)
    .filter((link) => existsSync(link))
  return links
    .map((link) => readlinkSync(link))
    .filter((path) => path.startsWith(dir) && path.endsWith('.mca')).length
}

test('a save that is killed at any step leaves terrain and entities in step, and can be undone', async () => {
  const dir = furnishedWorld()
  const files = fileHashes(dir)
  const world = open(dir)
  world.dimension().setBlock(0, 0, 0, 'stone')
  world.dimension().addEntity(pig(0, 0))
  const outcomes = new Set()
  for (const state of await statesDuring(dir, () => world.save(), /rename|link|rm/)) {
    const next = open(state)
    const left = next.dimension().getChunk(0, 0)
    outcomes.add(`${left.getBlock(0, 0, 0).name} ${left.entities().length}`)
    next.close()
    if (listChanges(state).length > 0) await undo(state)
    expect(fileHashes(state)).toEqual(files)
  }
  expect([...outcomes]).toEqual(['minecraft:air 1', 'minecraft:stone 2'])
})

test('a save that fails half way can be made again', async () => {
  const dir = furnishedWorld()
  const world = open(dir)
  for (const x of [0, -1]) world.dimension().setBlock(x, 0, 0, 'stone')
  const full = ({ call, path }) => {
    if (/open/.test(call) && /r\.-1\.0.*russet-tmp/.test(path)) throw new Error('the disk is full')
  }
  await expect(withSteps(full, () => world.save())).rejects.toThrow('the disk is full')
  world.save()
  const saved = open(dir, {}).dimension()
  expect([0, -1].map((x) => saved.getBlock(x, 0, 0).name)).toEqual(['minecraft:stone', 'minecraft:stone'])
})

test('chunks that are missing, damaged, misplaced or partly in a sidecar are named, and not edited', () => {
  const chunks = [{ x: 0, z: 0, payload: Buffer.from('junk') }, { ...chunk(9, 9), x: 1, z: 0 }, chunk(2, 0)]
  const dir = makeWorld(chunks, { 'region/r.0.0.oversized.nbt': Buffer.alloc(1024).fill(1, 2, 3) })
  const world = open(dir)
  const overworld = world.dimension()
  const codes = ['bad-compression', 'bad-chunk', 'oversized-chunk', 'no-chunk']
  for (const [x, code] of codes.entries()) {
    expect(() => overworld.setBlock(x * 16, 0, 0, 'stone')).toThrow(failure(code, `region, chunk ${x},0`))
  }
  expect(() => overworld.deleteChunk(2, 0)).toThrow(failure('oversized-chunk'))
  expect(() => overworld.createChunk(0, 0)).toThrow(failure('chunk-exists'))
  expect(() => overworld.getBlock(Number.NaN, 0, 0)).toThrow(failure('bad-position'))
  overworld.setChunk(Chunk.create({ x: 0, z: 0, dataVersion: 4189 }))
  world.save()
  expect(plainAt(dir, 'region', '0,0').Status).toBe('minecraft:full')
})

describe('scan', () => {
  function scanning(source, options) {
    const dir = makeWorld([...row(-2, 33, 0)])
    const module = join(dirname(dir), 'task.mjs')
    writeFileSync(module, source)
    const results = {}
    const collect = (result, { x }) => Object.assign(results, { [x]: result })
    return open(dir, {})
      .dimension()
      .scan(module, collect, { threads: 1, ...options })
      .then(() => results)
  }

  test('gives the result of each region', async () => {
    const source =
      'export default async (dimension, region, data) => [...dimension.chunks(region)].length * data'
    expect(await scanning(source, { data: 10 })).toEqual({ '-1': 20, 0: 320, 1: 20 })
  })

  test('ends when its signal aborts', async () => {
    const signal = AbortSignal.abort('enough')
    await expect(scanning('export default () => 1', { signal })).rejects.toBe('enough')
  })

  test.each([
    ['export default (dimension) => dimension.deleteChunk(0, 0)', 'read-only'],
    ['export default () => { throw new Error("no") }', 'task-failed'],
    ['export default () => process.exit(1)', 'task-failed'],
  ])('ends with the failure of: %s', (source, code) =>
    expect(scanning(source)).rejects.toEqual(failure(code, '.mca')),
  )
})

withCorpus('real worlds', () => {
  test.each(['vanilla-1.7.10', 'forge-1.16.5', 'paper-1.21.11', 'lz4-1.21.11', 'played-26.1'])(
    'an edit in each dimension of %s is saved and undone',
    async (name) => {
      const dir = copyOfWorld(name)
      const files = fileHashes(dir)
      const world = open(dir)
      const edits = world.dimensions.flatMap((dimension) => {
        const [first] = dimension.chunks()
        if (first) dimension.setBlock(first.x * 16, 200, first.z * 16, 'gold_block')
        return first ? [[dimension.id, first.x * 16, first.z * 16]] : []
      })
      world.save()
      world.close()
      const names = edits.map(([id, x, z]) => open(dir, {}).dimension(id).getBlock(x, 200, z).name)
      expect(new Set(names)).toEqual(new Set(['minecraft:gold_block']))
      await undo(dir)
      expect(fileHashes(dir)).toEqual(files)
    },
  )
})
