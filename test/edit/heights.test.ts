// The game generates a chunk anew that reaches beyond its dimension.
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { changeChunks } from '../../src/edit/change/change.ts'
import { exportChunks } from '../../src/edit/export.ts'
import { findImportTarget } from '../../src/edit/import/ends.ts'
import { importChunks } from '../../src/edit/import/import.ts'
import { findTarget } from '../../src/edit/target.ts'
import { World } from '../../src/world/index.ts'
import { THIS_THREAD as workers } from '../support/faults.ts'
import { plainNbt } from '../support/nbt.ts'
import { chunkHashes, inflated, regionFiles, storedChunks } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, chunksAt, makeWorld, oldChunk } from '../support/worlds.ts'

const MINE = 'dimensions/example/mine'
const bring = (from, to, { dimension, ...options } = {}) =>
  importChunks(findTarget(from), {}, findImportTarget(to, dimension), { workers, ...options })
const read = (dir, at = '0,0') => plainNbt(inflated(storedChunks(join(dir, 'region')).get(at)))
const shapeOf = ({ yPos, sections, PostProcessing }) => [yPos, sections.length, PostProcessing.length]

function saved(x, yPos, count) {
  const sections = Array.from({ length: count }, (_, above) => ({
    Y: yPos + above,
    block_states: { palette: [{ Name: 'minecraft:stone' }] },
    biomes: { palette: ['minecraft:plains'] },
  }))
  return chunk(x, 0, 1, { yPos, sections, PostProcessing: sections.map(() => []) })
}

/** `blocks` are by section. */
function of117(x, height, blocks) {
  const Sections = Object.entries(blocks).map(([Y, name]) => ({
    Y: Number(Y),
    Palette: [{ Name: `minecraft:${name}` }],
    BlockStates: new BigInt64Array(256),
  }))
  const PostProcessing = Array.from({ length: height / 16 }, () => [])
  const { nbt } = oldChunk(x, 0, 1, { Sections, PostProcessing, Biomes: new Int32Array(height * 4) })
  return { x, z: 0, nbt: { ...nbt, DataVersion: 2730 } }
}

function open(dir, options) {
  const world = World.open(dir, { mode: 'write', ...options })
  onTestFinished(() => world.close())
  return world
}

describe('an import fits a chunk', () => {
  test('from an export of the overworld to the End', async () => {
    const [source, target] = [tempDir(regionFiles('region', [saved(0, -4, 24)])), makeWorld([])]
    await bring(source, target, { dimension: 'the_end' })
    expect(shapeOf(read(join(target, 'DIM1')))).toEqual([0, 16, 16])
  })

  test('to a custom dimension, once a chunk shows its height', async () => {
    const dir = makeWorld([saved(0, -4, 24)], regionFiles(`${MINE}/region`, [saved(99, 0, 8)]))
    await bring(dir, dir, { dimension: 'example:mine' })
    expect(shapeOf(read(join(dir, MINE)))).toEqual([0, 8, 8])
    const unknown = makeWorld([], { [`${MINE}/region/r.0.0.mca`]: Buffer.alloc(0) })
    const { problems } = await bring(dir, unknown, { dimension: 'example:mine' })
    expect(problems[0].reason).toMatch('no chunk of example:mine shows how high it is')
  })

  test('from an overworld that a data pack has raised, and only if it is too tall', async () => {
    const source = makeWorld([saved(0, -4, 44), saved(1, 0, 16)])
    const target = makeWorld([saved(99, -4, 24)])
    expect(await bring(source, target)).toMatchObject({ chunks: 2, chunksCut: 1 })
    expect(shapeOf(read(target))).toEqual([-4, 24, 24])
    expect(chunkHashes(join(target, 'region'))['1,0']).toBe(chunkHashes(join(source, 'region'))['1,0'])
  })

  test('to no height that only a stale or a trimmed chunk has', async () => {
    const source = makeWorld([saved(0, -4, 44)])
    const trimmed = saved(99, -4, 8)
    trimmed.nbt.PostProcessing = []
    for (const chunks of [[trimmed], [saved(0, -4, 24), saved(40, -4, 44), saved(99, -4, 24)]])
      expect(await bring(source, makeWorld(chunks), { overwrite: true })).toMatchObject({
        chunks: 1,
        chunksCut: 0,
      })
  })
})

test('an export leaves alone a chunk that is too tall for its output', async () => {
  const source = makeWorld([saved(0, -4, 24), oldChunk(1, 0), of117(2, 512, { 0: 'bedrock' })])
  const out = makeWorld([], regionFiles('DIM-1/region', [saved(99, 0, 16)]))
  const { problems } = await exportChunks(findTarget(source), {}, out, { workers, outputDimension: 'nether' })
  expect(problems[0].reason).toMatch('-64 to 319, but the dimension only from 0 to 255')
  expect(chunksAt(join(out, 'DIM-1'))).toEqual(['1,0', '99,0'])
})

test('a script cannot put a chunk of the overworld into the Nether', () => {
  const world = open(makeWorld([saved(0, -4, 24)]))
  const [tall, nether] = [world.dimension().getChunk(0, 0), world.createDimension('nether')]
  expect(() => nether.setChunk(tall)).toThrow('384 blocks high, and this dimension 256')
  expect(nether.hasChunk(0, 0)).toBe(false)
})

describe('a chunk of 1.17 that does not show its floor', () => {
  const world = () =>
    makeWorld([
      of117(0, 256, { 0: 'bedrock' }),
      of117(1, 384, { 0: 'bedrock' }),
      of117(2, 256, { 5: 'stone' }),
    ])
  const leftAlone = ({ problems }) => problems.map(({ x }) => x)

  test('gets no new sections in place of air, but has its blocks replaced', async () => {
    const dir = world()
    const replace = (rule) => changeChunks(findTarget(dir), {}, `ReplaceBlocks = "${rule}"`, { workers })
    expect(leftAlone(await replace('air=water'))).toEqual([1, 2])
    expect(await replace('stone=dirt, bedrock=dirt')).toMatchObject({ chunks: 3 })
  })

  test('is not moved up or down', async () => {
    const report = await bring(world(), makeWorld([]), { offset: { y: -1 } })
    expect([report.chunks, leftAlone(report)]).toEqual([1, [1, 2]])
  })

  test('gets a new section from a script only with its height stated', () => {
    const guessed = open(world()).dimension()
    expect(() => guessed.setBlock(16, -1, 0, 'stone')).toThrow('state its minY and height')
    guessed.setBlock(16, 1, 0, 'stone')
    const stated = open(world(), { heights: { overworld: { minY: 0, height: 384 } } }).dimension()
    stated.setBlock(16, 383, 0, 'stone')
    expect([guessed.getBlock(16, 1, 0), stated.getBlock(16, 383, 0)].map(({ name }) => name)).toEqual([
      'minecraft:stone',
      'minecraft:stone',
    ])
  })
})
