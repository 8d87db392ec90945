// Each way of storing blocks and biomes, from literal values.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { nbt } from '../../../src/nbt/build.ts'
import { formatBlockState, parseBlockState } from '../../../src/world/chunk/block-state.ts'
import { Chunk } from '../../../src/world/chunk/chunk.ts'
import { pack, unpack } from '../../../src/world/chunk/packing.ts'
import { at, errorOf, reloaded, terrainWith } from './support.ts'

const { byte, byteArray, compound, int, intArray, list, longArray, string } = nbt
const textAt = (chunk, x, y, z) => formatBlockState(chunk.getBlock(x, y, z))
const filled = (Type, length, values) => Object.assign(new Type(length), values)
const longs = (length, values) => longArray(filled(BigInt64Array, length, values))
const namedPalette = (size) =>
  list(Array.from({ length: size }, (_, n) => compound({ Name: string(`test:b${n}`) })))
const oldSection = (version, tags) =>
  new Chunk({ terrain: terrainWith(version, { Sections: list([compound({ Y: byte(0), ...tags })]) }) })
const newSection = (version, tags) =>
  new Chunk({
    terrain: terrainWith(version, { yPos: int(0), sections: list([compound({ Y: byte(0), ...tags })]) }),
  })

test('packing agrees with plain arithmetic on BigInts, for every width', () => {
  const values = fc.uint16Array({ minLength: 64, maxLength: 64 })
  const property = fc.property(
    fc.integer({ min: 1, max: 16 }),
    fc.boolean(),
    values,
    (bits, isPadded, raw) => {
      const numbers = raw.map((value) => value % 2 ** bits)
      const perLong = Math.floor(64 / bits)
      const startOf = (n) => (isPadded ? Math.floor(n / perLong) * 64 + (n % perLong) * bits : n * bits)
      const all = [...numbers].reduce((sum, value, n) => sum | (BigInt(value) << BigInt(startOf(n))), 0n)
      const length = Math.ceil((startOf(63) + bits) / 64)
      const expected = BigInt64Array.from({ length }, (_, n) => all >> BigInt(n * 64))
      expect(pack(numbers, { bits, isPadded })).toEqual(expected)
      expect(unpack(expected, { bits, isPadded }, new Uint16Array(64))).toEqual(numbers)
    },
  )
  fc.assert(property, { seed: 7, numRuns: 400 })
})

describe('palettes', () => {
  // At five bits, the thirteenth index starts at bit 60.
  test('an index runs on into the next long before 1.16', () => {
    const chunk = oldSection(2230, {
      Palette: namedPalette(20),
      BlockStates: longs(320, { 0: 3n << 60n, 1: 1n }),
    })
    expect([11, 12, 13].map((x) => textAt(chunk, x, 0, 0))).toEqual(['test:b0', 'test:b19', 'test:b0'])
  })

  test('and starts it from 1.16', () => {
    const chunk = oldSection(2586, { Palette: namedPalette(20), BlockStates: longs(342, { 1: 19n }) })
    expect([11, 12, 13].map((x) => textAt(chunk, x, 0, 0))).toEqual(['test:b0', 'test:b19', 'test:b0'])
  })

  test('other programs may use fewer bits than the game', () => {
    const chunk = oldSection(2504, { Palette: namedPalette(2), BlockStates: longs(64, { 0: 4n }) })
    expect([1, 2].map((x) => textAt(chunk, x, 0, 0))).toEqual(['test:b0', 'test:b1'])
  })

  test.each([
    [{ palette: namedPalette(3), data: longs(255, {}) }, 'have 255 longs for a palette of 3'],
    [{ palette: namedPalette(3) }, 'have no longs for a palette of 3'],
    [{ palette: namedPalette(3), data: longs(256, { 9: 5n }) }, 'use entry 5 of a palette of 3'],
    [{ data: longs(256, {}) }, 'use entry 0 of a palette of 0'],
  ])('damage is reported, and never read as air (%#)', (container, reason) => {
    const chunk = newSection(4671, { block_states: compound(container) })
    const message = `bad-chunk: chunk 0,0: the blocks of section 0 ${reason}`
    expect(errorOf(() => chunk.getBlock(0, 0, 0))).toBe(message)
    expect(errorOf(() => chunk.setBlock(0, 0, 0, 'stone'))).toBe(message)
    expect(chunk.isChanged).toBe(false)
  })

  test('a section in the form of another version is read but not edited', () => {
    const chunk = oldSection(undefined, { Palette: namedPalette(1), BlockStates: longs(256, {}) })
    expect(textAt(chunk, 0, 0, 0)).toBe('test:b0')
    expect(errorOf(() => chunk.setBlock(0, 0, 0, 'stone'))).toMatch(/^bad-chunk: .*section 0 has Palette/)
  })
})

describe('26.3', () => {
  const sideways = compound({ id: string('minecraft:oak_log'), properties: compound({ axis: string('x') }) })
  const wrapped = (name) => compound({ '': string(name) })
  const paletteOf = (chunk) => at(chunk.toNbt().terrain, 'sections', 0, 'block_states', 'palette')

  test('a bare name is the default state', () => {
    const palette = list([wrapped('minecraft:oak_slab'), sideways, wrapped('mod:pipe')])
    const chunk = newSection(5023, { block_states: compound({ palette, data: longs(256, { 0: 0x210n }) }) })
    expect([0, 1, 2].map((x) => textAt(chunk, x, 0, 0))).toEqual([
      'minecraft:oak_slab[type=bottom,waterlogged=false]',
      'minecraft:oak_log[axis=x]',
      'mod:pipe',
    ])
  })

  test('names are wrapped for as long as the list is mixed', () => {
    const chunk = newSection(5023, { block_states: compound({ palette: list([string('minecraft:stone')]) }) })
    chunk.setBlock(1, 0, 0, 'oak_log[axis=x]')
    expect(paletteOf(chunk)).toEqual(list([wrapped('minecraft:stone'), sideways]))
    chunk.setBlock(1, 0, 0, 'oak_log[axis=y]')
    expect(paletteOf(chunk)).toEqual(list([string('minecraft:stone'), string('minecraft:oak_log')]))
  })
})

describe('numeric ids', () => {
  test('Blocks, Add and Data, low half of a byte first', () => {
    const chunk = oldSection(1343, {
      Blocks: byteArray(filled(Uint8Array, 4096, { 0: 35, 1: 200, 272: 251 })),
      Data: byteArray(filled(Uint8Array, 2048, { 0: 0x3e })),
      Add: byteArray(filled(Uint8Array, 2048, { 0: 0x90 })),
    })
    expect(chunk.getBlock(0, 0, 0)).toEqual({ name: 'minecraft:red_wool', properties: {}, id: 35, data: 14 })
    expect(chunk.getBlock(1, 0, 0)).toEqual({
      name: 'numeric:2504',
      properties: { data: '3' },
      id: 2504,
      data: 3,
    })
    expect(textAt(chunk, 0, 1, 1)).toBe('minecraft:white_concrete')
  })

  test('McRegion goes by x, z and y', () => {
    const terrain = terrainWith(undefined, {
      Blocks: byteArray(filled(Uint8Array, 32768, { [2 * 2048 + 3 * 128 + 101]: 17 })),
      Data: byteArray(filled(Uint8Array, 16384, { [(2 * 2048 + 3 * 128 + 100) / 2]: 0x20 })),
      HeightMap: byteArray(new Uint8Array(256)),
    })
    const chunk = new Chunk({ terrain })
    expect(textAt(chunk, 2, 101, 3)).toBe('minecraft:birch_log[axis=y]')
    chunk.setBlock(15, 127, 14, 'red_wool')
    chunk.toNbt()
    expect(at(terrain, 'Level', 'Blocks').value[15 * 2048 + 14 * 128 + 127]).toBe(35)
    expect(at(terrain, 'Level', 'Data').value[(15 * 2048 + 14 * 128 + 126) / 2] & 255).toBe(0xe0)
    expect(at(terrain, 'Level', 'HeightMap').value[14 * 16 + 15] & 255).toBe(128)
    expect(errorOf(() => chunk.setBlock(0, 128, 0, 'stone'))).toMatch(/from 0 to 127$/)
    expect(errorOf(() => chunk.setBlock(0, 0, 0, { id: 256 }))).toMatch(/no block ids above 255/)
    expect(errorOf(() => chunk.setBiome(0, 0, 0, 'desert'))).toMatch(/McRegion has no biomes/)
  })

  test.each([
    ['water', 9, 0],
    ['chest', 54, 2],
    ['furnace[lit=true,facing=east]', 62, 5],
    ['oak_stairs[facing=south,half=top,shape=inner_left,waterlogged=false]', 53, 6],
    ['oak_door[half=lower,facing=west,open=true,hinge=left]', 64, 6],
    ['oak_door[half=upper,facing=west,hinge=right]', 64, 9],
    ['numeric:700[data=2]', 700, 2],
  ])('%s is %i:%i', (text, id, data) => {
    const chunk = Chunk.create({ x: 0, z: 0, dataVersion: 1343 })
    chunk.setBlock(0, 0, 0, text)
    expect(reloaded(chunk).getBlock(0, 0, 0)).toMatchObject({ id, data })
  })

  test('every block that is read can be set again with the same numbers', () => {
    const [from, to] = [0, 1].map(() => Chunk.create({ x: 0, z: 0, dataVersion: 1343 }))
    const places = Array.from({ length: 4400 }, (_, n) => [n & 15, n >> 8, (n >> 4) & 15])
    for (const [n, place] of places.entries()) from.setBlock(...place, { id: n >> 4, data: n & 15 })
    for (const place of places) to.setBlock(...place, { ...from.getBlock(...place) })
    const copy = reloaded(to)
    expect(places.map((place) => copy.getBlock(...place)).map(({ id, data }) => id * 16 + data)).toEqual([
      ...places.keys(),
    ])
    to.setBlock(0, 0, 0, { ...from.getBlock(0, 0, 1), name: 'dirt' })
    expect(to.getBlock(0, 0, 0).id).toBe(3)
  })

  test('what a version cannot store is refused', () => {
    const [old, recent] = [1343, 4671].map((dataVersion) => Chunk.create({ x: 0, z: 0, dataVersion }))
    for (const block of ['deepslate', 'oak_log[axis=w]', { id: 4096 }, { id: 1, data: 16 }, {}, undefined]) {
      expect(errorOf(() => old.setBlock(0, 0, 0, block))).toMatch(/^bad-block/)
    }
    expect(errorOf(() => recent.setBlock(0, 0, 0, { id: 1 }))).toMatch(/^bad-block: .*names from 1.13/)
    for (const biome of ['cherry_grove', 'warm_ocean', 'numeric:255', 'Plains']) {
      expect(errorOf(() => old.setBiome(0, 0, 0, biome))).toMatch(/^bad-biome/)
    }
  })
})

describe('biomes', () => {
  test('bytes for columns, where 255 leaves it to the generator', () => {
    const chunk = new Chunk({
      terrain: terrainWith(1343, { Biomes: byteArray(filled(Uint8Array, 256, { 1: 140, 16: 255, 17: 42 })) }),
    })
    expect(
      [
        [1, 0],
        [0, 1],
        [1, 1],
      ].map(([x, z]) => chunk.getBiome(x, 70, z)),
    ).toEqual(['minecraft:ice_spikes', undefined, 'numeric:42'])
  })

  test('ints for the cells of a taller 1.17 world', () => {
    const chunk = new Chunk({
      terrain: terrainWith(2730, { Biomes: intArray(filled(Int32Array, 1536, { [16 + 8 + 3]: 175 })) }),
    })
    expect([chunk.minY, chunk.height]).toEqual([-64, 384])
    expect([-61, -60].map((y) => chunk.getBiome(12, y, 8))).toEqual([
      'minecraft:ocean',
      'minecraft:lush_caves',
    ])
  })

  test.each([
    [5023, 1, ['b:b', 'b:b', 'b:b', 'a:a']],
    [5131, 64, ['a:a', 'b:b', 'a:a', 'a:a']],
  ])('a palette in data version %i', (version, length, expected) => {
    const data = longs(length, { 0: length === 1 ? 2n : 32n })
    const chunk = newSection(version, {
      biomes: compound({ palette: list([string('a:a'), string('b:b')]), data }),
    })
    expect([4, 5, 7, 8].map((x) => chunk.getBiome(x, 0, 0))).toEqual(expected)
  })
})

test('block states as text', () => {
  expect(parseBlockState(' oak_log[ axis = x ] ')).toEqual({
    name: 'minecraft:oak_log',
    properties: { axis: 'x' },
  })
  expect(formatBlockState(parseBlockState('mod:a/b[z=1,__proto__=2]'))).toBe('mod:a/b[__proto__=2,z=1]')
  for (const text of ['', 'Stone', 'a[', 'a[b]', 'a[b=]', 'a[b=1,b=2]', 'a[b=1]{}', 'a:b:c']) {
    expect(errorOf(() => parseBlockState(text))).toMatch(/^bad-block/)
  }
})
