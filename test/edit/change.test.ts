import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { changeChunks } from '../../src/edit/change/change.ts'
import { findTarget } from '../../src/edit/target.ts'
import { undoLastChange } from '../../src/world/undo.ts'
import { russet } from '../support/cli.ts'
import { examplesIn } from '../support/examples.ts'
import { THIS_THREAD } from '../support/faults.ts'
import { plainNbt } from '../support/nbt.ts'
import { chunkHashes, fileHashes, inflated, regionFiles, storedChunks } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, entityChunk, makeWorld, oldChunk, poiChunk } from '../support/worlds.ts'

const workers = THIS_THREAD
const change = (dir, fields, options = {}) =>
  changeChunks(findTarget(dir), options.choice ?? {}, fields, { workers, ...options })
const stored = (dir, x = 0, store = 'region') => storedChunks(join(dir, store)).get(`${x},0`)
const read = (...place) => plainNbt(inflated(stored(...place)))
const reasons = ({ problems }) => problems.map(({ x, reason }) => `${x}: ${reason}`)
const sideStores = (entities) => ({
  ...regionFiles('entities', [entityChunk(0, 0, entities)]),
  ...regionFiles('poi', [poiChunk(0, 0)]),
})
const versioned = (x, DataVersion, tags) => ({
  x,
  z: 0,
  nbt: { ...oldChunk(x, 0, 0, tags).nbt, DataVersion },
})

/** Of the first block, but for the second at the section's corner. */
function section(Y, ...blocks) {
  const palette = blocks.map((block) => (block.Name ? block : { Name: `minecraft:${block}` }))
  const data = blocks.length > 1 ? new BigInt64Array(256).fill(1n, 0, 1) : undefined
  return { Y, block_states: { palette, data }, biomes: { palette: ['minecraft:forest'] } }
}

const blocksIn = ({ sections }) =>
  sections.map(({ block_states }) =>
    block_states.palette
      .map(({ Name }) => Name.slice(10))
      .sort()
      .join(),
  )

test('a chunk keeps its compression, its time and its other tags, and one that is right keeps its bytes', async () => {
  const dir = makeWorld([{ ...chunk(0, 0, 5, { mod: { a: 1 } }), type: 1 }, chunk(1, 0, 40), chunk(2, 0, 9)])
  const [files, hashes, first] = [fileHashes(dir), chunkHashes(join(dir, 'region')), read(dir)]
  const choice = { query: 'xPos < 2' }
  expect(await change(dir, 'InhabitedTime = 2s', { choice, dryRun: true })).toMatchObject({ chunks: 1 })
  expect(fileHashes(dir)).toEqual(files)
  expect(await change(dir, 'InhabitedTime = 2s', { choice })).toMatchObject({ chunks: 1, chunksLeftAlone: 0 })
  expect({ ...read(dir), InhabitedTime: String(read(dir).InhabitedTime) }).toEqual({
    ...first,
    InhabitedTime: '40',
  })
  expect(stored(dir)).toMatchObject({ type: 1, savedAt: 1_600_000_000 })
  expect(chunkHashes(join(dir, 'region'))).toEqual({ ...hashes, '0,0': expect.any(String) })
  await undoLastChange(dir, { workers })
  expect(fileHashes(dir)).toEqual(files)
})

test('a missing tag is added only by force', async () => {
  const dir = makeWorld([chunk(0, 0, null)])
  expect(reasons(await change(dir, 'LastUpdate = 7'))).toEqual(['0: it has no LastUpdate; --force adds it'])
  expect(await change(dir, 'LastUpdate = 7, Status = noise')).toMatchObject({ chunks: 1, chunksLeftAlone: 0 })
  expect(read(dir).LastUpdate).toBeUndefined()
  await change(dir, 'LastUpdate = 7, LightPopulated = 1, Biome = desert', { force: true })
  expect(String(read(dir).LastUpdate)).toBe('7')
  expect(read(dir).isLightOn).toBe(1)
  expect(read(dir).sections.map(({ biomes }) => biomes.palette[0])).toEqual(
    Array(24).fill('minecraft:desert'),
  )
})

test('LightPopulated = 0 takes the tag out before 1.13, since an upgrade wipes a chunk that has the 0', async () => {
  const dir = makeWorld([versioned(0, 1343, { LightPopulated: true })])
  expect(await change(dir, 'LightPopulated = 0')).toMatchObject({ chunks: 1 })
  expect(Object.keys(read(dir).Level)).not.toContain('LightPopulated')
})

test('Timestamp inflates nothing, and other fields leave a damaged chunk alone', async () => {
  const dir = makeWorld([{ x: 0, z: 0, payload: Buffer.from('junk') }], sideStores())
  await change(dir, 'Timestamp = 1234')
  expect(stored(dir)).toEqual({ type: 2, payload: Buffer.from('junk'), savedAt: 1234 })
  expect([stored(dir, 0, 'entities').savedAt, stored(dir, 0, 'poi').savedAt]).toEqual([1234, 1234])
  expect(await change(dir, 'Timestamp = 1, InhabitedTime = 1')).toMatchObject({
    chunks: 0,
    chunksLeftAlone: 1,
  })
})

test('Compression and DataVersion reach all three stores, where the game can read the result', async () => {
  const dir = makeWorld([chunk(0, 0), oldChunk(1, 0)], sideStores())
  const [files, bytes] = [fileHashes(dir), inflated(stored(dir))]
  expect(reasons(await change(dir, 'Compression = LZ4'))).toEqual([expect.stringMatching(/^1: .*1\.20\.5/)])
  expect(stored(dir, 0, 'poi').payload.toString('latin1')).toMatch(/^LZ4Block/)
  await change(dir, 'Compression = GZIP_EXT')
  expect([stored(dir).type, inflated(stored(dir))]).toEqual([129, bytes])
  await change(dir, 'Compression = GZIP, DataVersion = 4000')
  expect(existsSync(join(dir, 'region/c.0.0.mcc'))).toBe(false)
  expect(['region', 'entities', 'poi'].map((store) => read(dir, 0, store).DataVersion)).toEqual([
    4000,
    4000,
    undefined,
  ])
  for (let step = 0; step < 3; step++) await undoLastChange(dir, { workers })
  expect(fileHashes(dir)).toEqual(files)
})

test('a chunk that Spigot keeps in its region at any size gets no file of its own', async () => {
  const dir = makeWorld([{ ...versioned(0, 1343), payload: Buffer.alloc(1_100_000) }])
  expect(await change(dir, 'Compression = ZLIB')).toMatchObject({ chunks: 0, chunksLeftAlone: 0 })
  expect(stored(dir).type).toBe(2)
})

test('a field that the version lacks leaves the whole chunk alone', async () => {
  const dir = makeWorld([versioned(0, 1343, { Status: undefined })])
  const files = fileHashes(dir)
  for (const field of [
    'Status = full',
    'FixStatus = 1',
    'PreventRetrogen = 1',
    'ForceBlend = 1',
    'Biome = meadow',
    'FixStructureReferences = 1',
  ]) {
    expect(await change(dir, `InhabitedTime = 9, ${field}`, { force: true }), field).toMatchObject({
      chunksLeftAlone: 1,
    })
  }
  expect(fileHashes(dir)).toEqual(files)
})

describe('the status', () => {
  test('is spelt as each version knows it', async () => {
    const dir = makeWorld([versioned(0, 1631, { Status: 'base' }), oldChunk(1, 0), chunk(2, 0)])
    const statuses = () => [read(dir).Level.Status, read(dir, 1).Level.Status, read(dir, 2).Status]
    expect(await change(dir, 'Status = features')).toMatchObject({ chunksLeftAlone: 1 })
    expect(statuses()).toEqual(['base', 'features', 'minecraft:features'])
    await change(dir, 'Status = "minecraft:full"')
    expect(statuses()).toEqual(['postprocessed', 'full', 'minecraft:full'])
    await change(dir, "Status = 'Odd'")
    expect(statuses()).toEqual(['Odd', 'Odd', 'Odd'])
  })

  test('has terrain in place of noise, surface and carvers from 26.3', async () => {
    const dir = makeWorld([chunk(0, 0), chunk(1, 0, 0, { DataVersion: 5023 })])
    expect(reasons(await change(dir, 'Status = carvers'))).toEqual([expect.stringMatching(/^1: .*no status/)])
    expect(reasons(await change(dir, 'Status = terrain'))).toEqual([expect.stringMatching(/^0: .*no status/)])
    expect([read(dir).Status, read(dir, 1).Status]).toEqual(['minecraft:carvers', 'minecraft:terrain'])
  })

  test('stays empty for a chunk of 26.4 that waits for its depths', async () => {
    const tags = { Status: undefined, status: 'minecraft:empty', sections: [section(0, 'stone')] }
    const dir = makeWorld([chunk(0, 0, 0, { ...tags, DataVersion: 5131, retrogen: {} })])
    expect(await change(dir, 'FixStatus = true')).toMatchObject({ chunks: 0, chunksLeftAlone: 0 })
  })

  test('is made full only for a chunk that was finished', async () => {
    const empty = (x, block, target_status) =>
      chunk(x, 0, 0, {
        Status: 'minecraft:empty',
        sections: [section(0, block)],
        below_zero_retrogen: target_status && { target_status },
      })
    const dir = makeWorld([
      empty(0, 'stone'),
      empty(1, 'air'),
      empty(2, 'stone', 'heightmaps'),
      empty(3, 'stone', 'carvers'),
    ])
    const statuses = () => [0, 1, 2, 3].map((x) => read(dir, x).Status.slice(10))
    await change(dir, 'FixStatus = true')
    expect(statuses()).toEqual(['full', 'empty', 'empty', 'empty'])
    await change(dir, 'PreventRetrogen = true')
    expect(statuses()).toEqual(['full', 'empty', 'full', 'carvers'])
    expect(read(dir, 2).below_zero_retrogen).toBeUndefined()
  })
})

test('ForceBlend marks finished chunks of the overworld, and FixHeightmaps leaves the maps to the game', async () => {
  const cached = { isLightOn: true, Heightmaps: { WORLD_SURFACE: new BigInt64Array(37) } }
  const dir = makeWorld([
    chunk(0, 0, 0, cached),
    chunk(1, 0, 0, { ...cached, yPos: 0 }),
    chunk(2, 0, 0, { Status: 'noise' }),
  ])
  expect(await change(dir, 'ForceBlend = true')).toMatchObject({ chunks: 1, chunksLeftAlone: 2 })
  expect(read(dir)).toMatchObject({ blending_data: { min_section: -4, max_section: 20 }, isLightOn: 0 })
  expect(await change(dir, 'FixHeightmaps = true')).toMatchObject({ chunks: 1 })
  expect([read(dir).Heightmaps, read(dir, 1).Heightmaps, read(dir, 1).isLightOn]).toEqual([{}, {}, 1])
})

test('the air that --forceUpgrade leaves around the Nether and the End is outside the world', async () => {
  const sections = Array.from({ length: 18 }, (_, at) => section(at - 1, 'air'))
  for (const outside of [sections[0], sections[17]]) outside.biomes = undefined
  const dir = makeWorld([chunk(0, 0, 0, { yPos: undefined, sections })])
  expect(reasons(await change(dir, 'ForceBlend = true'))).toEqual([
    expect.stringContaining('for the overworld'),
  ])
  await change(dir, 'ReplaceBlocks = air=stone')
  expect(blocksIn(read(dir))).toEqual(['air', ...Array(16).fill('stone'), 'air'])
})

test('structures are forgotten by any of their names, and far references are brought home', async () => {
  const References = {
    'minecraft:village_plains': BigInt64Array.of(0n),
    'minecraft:igloo': BigInt64Array.of(7n, 8n, -9n << 32n),
  }
  const Structures = { References: {}, Starts: { Village: {}, Mineshaft: {} } }
  const dir = makeWorld([
    chunk(-1, 0, 0, { structures: { References, starts: { 'minecraft:village_plains': {} } } }),
    oldChunk(0, 0, 0, { Structures }),
  ])
  await change(dir, 'DeleteStructureReference = "village, mineshaft_mesa", FixStructureReferences = true')
  const { References: left, starts } = read(dir, -1).structures
  expect([Object.keys(left), starts]).toEqual([['minecraft:igloo'], {}])
  expect(left['minecraft:igloo'].map(String)).toEqual(['7', '4294967295', '4294967295'])
  expect(read(dir).Level.Structures.Starts).toEqual({ Mineshaft: {} })
})

describe('blocks', () => {
  const chest = { Name: 'minecraft:chest', Properties: { facing: 'north' } }
  const contents = { id: 'minecraft:chest', x: 0, y: 64, z: 0, Lock: 'mine' }
  const cow = (y) => ({ id: 'minecraft:cow', Pos: [0.5, y, 0.5] })
  const world = () => {
    const tags = {
      yPos: 3,
      sections: [section(3, 'stone', 'dirt'), section(4, 'air', chest)],
      block_entities: [contents],
      isLightOn: true,
    }
    return makeWorld([chunk(0, 0, 0, tags)], sideStores([cow(63.5), cow(64.5)]))
  }

  test('are replaced once each, and a block entity goes with its block', async () => {
    const dir = world()
    await change(dir, 'ReplaceBlocks = "dirt=stone, stone=sand, chest=air"')
    expect(blocksIn(read(dir))).toEqual(['sand,stone', 'air'])
    expect(read(dir)).toMatchObject({ block_entities: [], isLightOn: 0 })
    expect(read(dir, 0, 'poi').Sections[4].Valid).toBe(0)
  })

  test('keep their block entity when only turned, and have just one when given another', async () => {
    const dir = world()
    expect(await change(dir, 'ReplaceBlocks = "chest[facing=east]=air, tnt=air"')).toMatchObject({
      chunks: 0,
    })
    await change(dir, 'ReplaceBlocks = "chest[facing=north]=chest[facing=east]"')
    expect(read(dir).sections[1].block_states.palette).toContainEqual({
      ...chest,
      Properties: { facing: 'east' },
    })
    expect(read(dir).block_entities).toEqual([contents])
    await change(dir, 'ReplaceBlocks = "\'chest|dirt\'=barrel;{id:barrel}"')
    expect(read(dir).block_entities).toEqual([48, 64].map((y) => ({ id: 'barrel', x: 0, y, z: 0 })))
  })

  test('lose their point of interest when they become another kind', async () => {
    const dir = world()
    const records = () => read(dir, 0, 'poi').Sections[4].Records
    await change(dir, 'ReplaceBlocks = "chest=chest[facing=east], air=stone"')
    expect(records()).toHaveLength(1)
    await change(dir, 'ReplaceBlocks = chest=lectern')
    expect(records()).toEqual([])
  })

  test('fill the sections that are not stored, in place of air', async () => {
    const dir = makeWorld([oldChunk(0, 0)])
    await change(dir, 'ReplaceBlocks = air=water')
    expect(read(dir).Level.Sections.map(({ Y, Palette }) => [Y, Palette[0].Name])).toEqual(
      Array.from({ length: 16 }, (_, y) => [y, 'minecraft:water']),
    )
  })

  test('go with their section, as does all that is in it but the biomes', async () => {
    const dir = world()
    await change(dir, 'DeleteSections = 4:')
    expect(blocksIn(read(dir))).toEqual(['dirt,stone', 'air'])
    expect(read(dir)).toMatchObject({ block_entities: [], Status: 'minecraft:full' })
    expect(read(dir).sections[1].biomes.palette).toEqual(['minecraft:forest'])
    expect(read(dir, 0, 'entities').Entities).toEqual([cow(63.5)])
    await change(dir, 'DeleteEntities = true')
    expect(read(dir, 0, 'entities').Entities).toEqual([])
  })
})

describe('a script', () => {
  const field = (source) => `Script = "${join(tempDir({ 'fix.ts': source }), 'fix.ts')}"`

  test('from the guide edits tags and blocks', async () => {
    const Entities = [{ id: 'minecraft:item' }, { id: 'minecraft:cow' }]
    const dir = makeWorld(
      [chunk(0, 0, 0, { yPos: 0, sections: [section(0, 'stone')], oldmod: 1 })],
      sideStores(Entities),
    )
    await change(dir, field(examplesIn('docs/changing-chunks.md')[0]))
    expect([read(dir).oldmod, blocksIn(read(dir))]).toEqual([undefined, ['bedrock,stone']])
    expect(read(dir, 0, 'entities').Entities).toEqual([Entities[1]])
  })

  test('can add the first entity of a chunk', async () => {
    const dir = makeWorld([chunk(0, 0)])
    const source = `import { parseSnbt } from 'russet/nbt'
      export default ({ view }) => view.addEntity(parseSnbt('{id:pig,Pos:[1d,2d,3d]}'))`
    await change(dir, field(source))
    expect(read(dir, 0, 'entities')).toMatchObject({ Position: [0, 0], Entities: [{ id: 'pig' }] })
  })

  test.each([
    ['(chunk) => { chunk.region.value.clear(); throw new Error("no") }', 'the script failed: no'],
    ['async (chunk) => { chunk.region.value.clear() }', 'not be async'],
    ['(chunk) => { chunk.timestamp = 1 }', 'the script failed'],
    ['(chunk) => { chunk.region.value.set("xPos", 5) }', 'cannot be written'],
  ])('%s changes nothing', async (source, reason) => {
    const dir = makeWorld([chunk(0, 0)])
    const files = fileHashes(dir)
    expect(reasons(await change(dir, field(`export default ${source}`)))).toEqual([
      expect.stringContaining(reason),
    ])
    expect(fileHashes(dir)).toEqual(files)
  })
})

test('the command changes chunks on its threads, and exits with 2 for a mistake', () => {
  const dir = makeWorld([chunk(0, 0, null, { sections: [section(0, 'stone')] }), chunk(1, 0)])
  const fields = 'InhabitedTime = 3, ReplaceBlocks = "stone=dirt"'
  const { stdout, status } = russet(['world', 'change', dir, '-q', 'xPos = 0', '--force', '--fields', fields])
  expect([status, stdout]).toEqual([0, expect.stringContaining('changed 1 chunk\n')])
  expect([String(read(dir).InhabitedTime), blocksIn(read(dir))]).toEqual(['3', ['dirt']])
  expect(russet(['world', 'change', dir, '--fields', 'Biom = plains'])).toMatchObject({
    status: 2,
    stdout: '',
  })
})
