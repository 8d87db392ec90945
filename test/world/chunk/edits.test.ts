import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { nbt } from '../../../src/nbt/build.ts'
import { Chunk } from '../../../src/world/chunk/chunk.ts'
import { at, bytesOf, DATA_VERSIONS, errorOf, reloaded, terrainWith } from './support.ts'

const { byte, byteArray, compound, double, int, list, longArray, string } = nbt
const saved = (dataVersion, more = {}) => reloaded(Chunk.create({ x: 0, z: 0, dataVersion, ...more }))
const pig = (x = 1.5) => compound({ id: string('minecraft:pig'), Pos: list([x, 64, 2.5].map(double)) })

test.each(DATA_VERSIONS)('any edits to data version %i are there after saving', (dataVersion) => {
  const step = fc.record({
    x: fc.nat(15),
    y: fc.nat(383),
    z: fc.nat(15),
    kind: fc.nat(600),
    run: fc.nat(300),
    saves: fc.boolean(),
  })
  const biomes = ['minecraft:desert', 'minecraft:swamp', 'minecraft:the_void']
  const property = fc.property(fc.array(step, { maxLength: 8 }), (steps) => {
    let chunk = Chunk.create({ x: -2, z: 5, dataVersion })
    const model = new Map()
    for (const { x, y: fromFloor, z, kind, run, saves } of steps) {
      const y = chunk.minY + (fromFloor % (chunk.height - 2))
      for (let n = 0; n <= run; n++) {
        const place = [-32 + ((x + n) & 15), y + (n >> 8), 80 + ((z + (n >> 4)) & 15)]
        const name = dataVersion < 1451 ? `numeric:${300 + kind + n}` : `test:b${kind + n}`
        chunk.setBlock(...place, { name, properties: { data: 1 + (n % 15) } })
        model.set(String(place), [place, `${name} ${1 + (n % 15)}`])
      }
      chunk.setBiome(-32 + x, y, 80 + z, biomes[kind % 3])
      if (saves) chunk = reloaded(chunk)
      expect(chunk.getBiome(-32 + x, y, 80 + z)).toBe(biomes[kind % 3])
    }
    const result = reloaded(chunk)
    const textAt = (place) => `${result.getBlock(...place).name} ${result.getBlock(...place).properties.data}`
    expect([...model.values()].filter(([place, text]) => textAt(place) !== text)).toEqual([])
    let notAir = 0
    for (let n = 0; n < result.height * 256; n++) {
      if (
        result.getBlock(-32 + (n & 15), result.minY + (n >> 8), 80 + ((n >> 4) & 15)).name !== 'minecraft:air'
      )
        notAir++
    }
    expect(notAir).toBe(model.size)
  })
  fc.assert(property, { seed: 7 + dataVersion, numRuns: 10 })
})

describe('what the game has to work out again', () => {
  const light = byteArray(new Int8Array(2048))
  const stone = compound({ Name: string('minecraft:stone'), 'mod:note': int(1) })
  const section = (y) =>
    compound({
      Y: byte(y),
      'mod:data': int(y),
      SkyLight: light,
      BlockLight: light,
      block_states: compound({ palette: list([stone]) }),
    })
  const litChunk = (otherTags = {}) =>
    new Chunk({
      terrain: terrainWith(4671, {
        sections: list([section(0), section(1)]),
        isLightOn: byte(1),
        'starlight.light_version': int(10),
        Heightmaps: compound({ WORLD_SURFACE: longArray(new BigInt64Array(37)) }),
      }),
      ...otherTags,
    })

  test('light and heightmaps go, and the tags of mods stay', () => {
    const chunk = litChunk()
    chunk.setBlock(5, 20, 5, 'torch')
    const { terrain } = chunk.toNbt()
    expect(at(terrain, 'isLightOn')).toEqual(byte(0))
    expect(at(terrain, 'starlight.light_version')).toBeUndefined()
    expect(at(terrain, 'Heightmaps')).toEqual(compound())
    expect([...at(terrain, 'sections', 0).value.keys()]).toEqual(['Y', 'mod:data', 'block_states'])
    expect(at(terrain, 'sections', 1, 'block_states', 'palette', 0)).toEqual(stone)
  })

  test('nothing goes for a biome, or for a block that was there already', () => {
    const chunk = litChunk()
    chunk.setBlock(5, 20, 5, 'stone')
    expect(chunk.isChanged).toBe(false)
    chunk.setBiome(5, 20, 5, 'desert')
    expect(at(chunk.changes().terrain, 'isLightOn')).toEqual(byte(1))
  })

  test('the points of interest of an edited section are looked for again', () => {
    const valid = () => compound({ Valid: byte(1), Records: list() })
    const chunk = litChunk({ poi: compound({ Sections: compound({ 0: valid(), 1: valid() }) }) })
    chunk.setBlock(5, 20, 5, 'lectern')
    expect(['0', '1'].map((y) => at(chunk.changes().poi, 'Sections', y, 'Valid').value)).toEqual([1, 0])
  })

  test('a block of another kind does not inherit the point of interest at its place', () => {
    const record = (x) => compound({ pos: nbt.intArray(Int32Array.of(x, 20, 5)) })
    const Sections = compound({ 1: compound({ Records: list([record(5), record(6)]) }) })
    const chunk = litChunk({ poi: compound({ Sections }) })
    chunk.setBlock(5, 20, 5, 'lectern')
    expect(at(chunk.changes().poi, 'Sections', '1', 'Records').value).toEqual([record(6)])
  })

  test('before 1.13 the heightmap is kept right, and a new section has light', () => {
    const chunk = saved(1343)
    at(chunk.toNbt().terrain, 'Level').value.set('LightPopulated', byte(1))
    chunk.setBlock(1, 100, 2, 'stone')
    chunk.setBlock(1, 110, 2, 'glass')
    const level = at(chunk.toNbt().terrain, 'Level')
    expect(at(level, 'HeightMap').value[33]).toBe(101)
    expect(level.value.has('LightPopulated')).toBe(false)
    expect(['SkyLight', 'BlockLight'].map((key) => at(level, 'Sections', 0, key).value.length)).toEqual([
      2048, 2048,
    ])
  })

  test('and so are the heightmaps of 1.13', () => {
    const chunk = saved(1631)
    for (const [y, block] of [
      [9, 'stone'],
      [19, 'water'],
      [29, 'oak_leaves'],
      [39, 'glass'],
      [49, 'torch'],
    ]) {
      chunk.setBlock(0, y, 0, block)
    }
    const maps = at(chunk.toNbt().terrain, 'Level', 'Heightmaps').value
    expect(Object.fromEntries([...maps].map(([name, { value }]) => [name, Number(value[0])]))).toEqual({
      LIGHT_BLOCKING: 30,
      MOTION_BLOCKING: 40,
      MOTION_BLOCKING_NO_LEAVES: 40,
      OCEAN_FLOOR: 40,
      WORLD_SURFACE: 50,
    })
  })
})

describe('block entities and entities', () => {
  test.each([1343, 2836, 4671])('a chest keeps its items until it is replaced, in %i', (dataVersion) => {
    let chunk = saved(dataVersion)
    chunk.setBlock(1, 2, 3, 'chest[facing=north]')
    chunk.setBlockEntity(1, 2, 3, compound({ id: string('minecraft:chest'), Lock: string('old') }))
    chunk.setBlockEntity(1, 2, 3, compound({ id: string('minecraft:chest'), Lock: string('new') }))
    chunk.setBlock(1, 2, 3, 'chest[facing=south]')
    chunk = reloaded(chunk)
    expect(chunk.blockEntities()).toHaveLength(1)
    expect(at(chunk.getBlockEntity(1, 2, 3), 'Lock').value).toBe('new')
    chunk.setBlock(1, 2, 3, 'stone')
    expect(chunk.blockEntities()).toEqual([])
  })

  test('entities are in the terrain before 1.17, and in a chunk of their own after', () => {
    const [old, recent] = [saved(2586), saved(2730)]
    for (const chunk of [old, recent]) chunk.addEntity(pig())
    expect(at(old.changes().terrain, 'Level', 'Entities').value).toEqual([pig()])
    const entities = compound({
      DataVersion: int(2730),
      Position: nbt.intArray([0, 0]),
      Entities: list([pig()]),
    })
    expect(recent.changes()).toEqual({ entities })
    for (const chunk of [old, recent]) {
      chunk.addEntity(pig(7))
      expect(chunk.removeEntities((entity) => at(entity, 'Pos', 0).value === 7)).toBe(1)
      expect(reloaded(chunk).entities()).toEqual([pig()])
    }
  })

  test('an unfinished chunk keeps its own', () => {
    const chunk = new Chunk({ terrain: terrainWith(4671, { Status: string('minecraft:features') }) })
    chunk.addEntity(pig())
    expect(at(chunk.changes().terrain, 'entities').value).toEqual([pig()])
  })

  test('an entity needs an id and a place in the chunk', () => {
    const chunk = saved(4671)
    expect(errorOf(() => chunk.addEntity(pig(-0.5)))).toBe(
      'bad-position: chunk 0,0: -1,64,2 is in chunk -1,0',
    )
    expect(errorOf(() => chunk.addEntity(compound({ id: string('pig') })))).toMatch(/^bad-entity: .*Pos/)
    expect(errorOf(() => chunk.setBlockEntity(0, 0, 0, compound()))).toMatch(/^bad-entity: .*needs an id/)
    expect(chunk.isChanged).toBe(false)
  })

  test('an edit in place is a change, also after a save', () => {
    const first = saved(4671)
    first.addEntity(pig())
    const chunk = reloaded(first)
    const [entity] = chunk.entities()
    for (const health of [1, 2]) {
      expect(chunk.isChanged).toBe(false)
      entity.value.set('Health', nbt.float(health))
      expect(Object.keys(chunk.changes())).toEqual(['entities'])
      chunk.markSaved()
    }
  })
})

describe('a chunk from nothing', () => {
  test.each([
    [0, ['Level', 'TerrainPopulated'], 1],
    [1631, ['Level', 'Status'], 'postprocessed'],
    [2836, ['Level', 'Status'], 'full'],
    [5023, ['Status'], 'minecraft:full'],
    [5131, ['status'], 'minecraft:full'],
  ])('is finished in the words of %i', (dataVersion, path, value) => {
    expect(at(Chunk.create({ x: 0, z: 0, dataVersion }).changes().terrain, ...path).value).toBe(value)
  })

  test('has the height of its dimension', () => {
    const chunk = saved(4671, { minY: -2032, height: 4064, biome: 'mod:sky' })
    expect([chunk.minY, chunk.height, chunk.getBiome(0, 5000, 0)]).toEqual([-2032, 4064, 'mod:sky'])
    for (const y of [-2032, 2031]) chunk.setBlock(0, y, 0, 'stone')
    expect(
      [-2033, -2032, 2031, 2 ** 32].map((y) => reloaded(chunk).getBlock(0, y, 0).name.slice(10)),
    ).toEqual(['air', 'stone', 'stone', 'air'])
    expect(errorOf(() => chunk.setBlock(0, 2032, 0, 'stone'))).toMatch(/^bad-position: .*from -2032 to 2031$/)
  })

  test('a chunk of 1.17 has to be told a floor of its own', () => {
    const extent = { minY: -32, height: 64 }
    const chunk = Chunk.create({ x: 0, z: 0, dataVersion: 2730, ...extent })
    chunk.setBiome(4, -28, 0, 'desert')
    expect(at(chunk.toNbt().terrain, 'Level', 'Biomes').value.indexOf(2)).toBe(17)
    expect(reloaded(chunk, extent).getBiome(4, -28, 0)).toBe('minecraft:desert')
  })

  test.each([
    [{ x: 0.5 }, 'bad-position'],
    [{ dataVersion: undefined }, 'bad-version'],
    [{ dataVersion: 5120 }, 'bad-version'],
    [{ minY: 8 }, 'bad-height'],
    [{ dataVersion: 2586, height: 512 }, 'bad-height'],
    [{ biome: 'no such' }, 'bad-biome'],
  ])('refuses %j', (options, code) => {
    expect(errorOf(() => Chunk.create({ x: 0, z: 0, dataVersion: 4671, ...options }))).toContain(code)
  })
})

test('a position that is not in the chunk is refused, and changes nothing', () => {
  const chunk = saved(4671)
  const before = bytesOf(chunk.toNbt().terrain)
  for (const place of [
    [16, 0, 0],
    [0, 0, -1],
    [0.5, 0, 0],
    [0, Number.NaN, 0],
    [2 ** 32, 0, 0],
    [0, -65, 0],
  ]) {
    expect(errorOf(() => chunk.setBlock(...place, 'stone'))).toMatch(/^bad-position/)
  }
  expect(bytesOf(chunk.toNbt().terrain).equals(before)).toBe(true)
  expect(errorOf(() => new Chunk(compound()))).toMatch(/^bad-chunk: expected { terrain }/)
  expect(errorOf(() => new Chunk({ terrain: compound() }))).toMatch(/^bad-chunk: this is not a terrain chunk/)
})
