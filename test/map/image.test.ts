import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { addChunk, emptySelection } from '../../src/edit/selection.ts'
import { flat, hueOf, lightOf, sharedPainter, terrain } from '../support/pictures.ts'
import { regionFiles } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, entityChunk, makeWorld } from '../support/worlds.ts'

const { draw } = sharedPainter()
/** The middle pixel of each chunk in the first row. */
const middles = ({ width, at }) => Array.from({ length: width / 16 }, (_, index) => at(index * 16 + 8, 8))
const hues = (picture) => middles(picture).map(hueOf)

test('blocks are coloured by the words of their names, those of mods too', async () => {
  const expected = Object.entries({
    grass_block: 'green',
    water: 'blue',
    sand: 'yellow',
    red_sand: 'orange',
    lava: 'orange',
    snow_block: 'white',
    stone_brick_stairs: 'grey',
    netherrack: 'red',
    red_wool: 'red',
    light_blue_concrete: 'blue',
    black_concrete: 'black',
    'mod:willow_leaves': 'green',
    'mod:willow_planks': 'orange',
    'mod:limestone': 'grey',
    'mod:blue_gizmo': 'blue',
  })
  const picture = await draw(makeWorld(expected.map(([name], x) => flat(x, 0, name))))
  expect(hues(picture).map((hue, x) => [expected[x][0], hue])).toEqual(expected)
})

test('blocks that no rule knows are muted, and differ from each other', async () => {
  const [a, b] = middles(await draw(makeWorld([flat(0, 0, 'mod:qwe'), flat(1, 0, 'mod:zxc')])))
  expect(a).not.toEqual(b)
  for (const channel of [a, b].flatMap((pixel) => pixel.slice(0, 3)))
    expect(Math.abs(channel - 128)).toBeLessThan(35)
})

test('north is up and west is left, across regions', async () => {
  const marked = terrain(-1, -1, (x, y, z) => y === 63 && (x === 3 && z === 9 ? 'red_wool' : 'stone'))
  const { at, report } = await draw(makeWorld([marked, flat(1, 0, 'water')]))
  expect(report.image).toMatchObject({ x: -16, z: -16, width: 48, height: 32, zoom: 1 })
  expect([at(3, 9), at(9, 3), at(40, 24), at(40, 8)].map(hueOf)).toEqual(['red', 'grey', 'blue', 'clear'])
})

test('the biome tints grass and water', async () => {
  const biomes = ['plains', 'savanna', 'ocean', 'swamp']
  const world = makeWorld(biomes.map((biome, x) => flat(x, 0, x < 2 ? 'grass_block' : 'water', { biome })))
  const [plains, savanna, ocean, swamp] = middles(await draw(world))
  expect(savanna[0]).toBeGreaterThan(plains[0] + 20)
  expect(ocean[2]).toBeGreaterThan(swamp[2] + 40)
})

test('slopes, depth and height are shaded, each unless that is turned off', async () => {
  const ridge = terrain(0, 0, (x, y) => y <= 70 - Math.abs(x - 8) && 'stone')
  const sea = terrain(1, 0, (x, y) => y <= 62 && (y > (x < 8 ? 60 : 49) ? 'water' : 'sand'))
  const step = terrain(2, 0, (x, y) => y <= (x < 8 ? 79 : 50) && 'stone')
  const world = makeWorld([ridge, sea, step])
  const contrasts = ({ at }) =>
    [0, 16, 32].map((x) => Math.sign(lightOf(at(x + 4, 8)) - lightOf(at(x + 12, 8))))
  expect(contrasts(await draw(world))).toEqual([1, 1, 1])
  expect(contrasts(await draw(world, { shade: false }))).toEqual([0, 1, 1])
  expect(contrasts(await draw(world, { waterShade: false }))).toEqual([1, 0, 1])
  expect(contrasts(await draw(world, { heightShade: false }))).toEqual([1, 1, 0])
})

test('the ground shows through glass, and barriers do not show', async () => {
  const under = (x, top) => terrain(x, 0, (_x, y) => (y === 63 ? 'red_wool' : y === 70 && top))
  const [bare, barrier, glass] = middles(
    await draw(makeWorld([under(0), under(1, 'barrier'), under(2, 'glass')])),
  )
  expect(barrier).toEqual(bare)
  expect(hueOf(glass)).toBe('red')
  expect(lightOf(glass)).toBeGreaterThan(lightOf(bare))
})

describe('views', () => {
  const layers = { 79: 'oak_leaves', 75: 'stone', 72: 'yellow_wool', 55: 'lava', 54: 'blue_wool' }
  const caves = terrain(0, 0, (_x, y) => layers[y])

  test.each([
    [{}, 'green'],
    [{ height: 78 }, 'grey'],
    [{ height: 71 }, 'orange'],
    [{ height: -10 }, 'black'],
    [{ view: 'caves' }, 'yellow'],
    [{ view: 'caves', height: 72 }, 'orange'],
    [{ view: 'cavern' }, 'orange'],
    [{ view: 'layer', height: 54 }, 'blue'],
    [{ view: 'layer', height: 60 }, 'black'],
    [{ view: 'layer', height: 200 }, 'black'],
    [{ dimension: 'the_nether' }, 'orange'],
    [{ dimension: 'the_nether', height: 75 }, 'grey'],
  ])('%j is %s', async (options, hue) => {
    const world = makeWorld([caves], regionFiles('DIM-1/region', [caves]))
    expect(hues(await draw(world, options))).toEqual([hue])
  })
})

test('a damaged chunk is marked and counted, and an empty unfinished one is faint', async () => {
  const damaged = { x: 1, z: 0, payload: Buffer.from('not zlib') }
  const unfinished = chunk(2, 0, 0, { Status: 'minecraft:biomes' })
  const { at, report } = await draw(makeWorld([flat(0, 0, 'water'), damaged, unfinished]))
  expect(report).toMatchObject({ chunks: 2, chunksLeftAlone: 1, problems: [{ x: 1, z: 0 }] })
  expect(at(16, 0)).toEqual([255, 0, 255, 255])
  expect(at(40, 8)[3]).toBe(56)
})

test('a query crops the picture, and a selection gives its edges', async () => {
  const world = makeWorld([flat(0, 0, 'water'), flat(1, 0, 'sand', { ticks: 9 }), flat(2, 0, 'lava')])
  expect(hues(await draw(world, { query: 'InhabitedTime > 0' }))).toEqual(['yellow'])
  const selection = emptySelection()
  for (const x of [0, 2, 3]) addChunk(selection, { x, z: 0 })
  expect(hues(await draw(world, { selection }))).toEqual(['blue', 'clear', 'orange', 'clear'])
  expect(hues(await draw(world, { selection: { ...selection, isInverted: true } }))).toEqual(['yellow'])
  await expect(draw(world, { query: 'xPos > 9' })).rejects.toMatchObject({ code: 'no-chunks' })
})

test('a zoom averages the blocks of a pixel', async () => {
  const stripes = terrain(-1, 0, (x, y) => y === 63 && (x % 2 ? 'white_wool' : 'black_wool'))
  const { width, height, at } = await draw(makeWorld([stripes, flat(0, 0, 'water')]), { zoom: 4 })
  expect([width, height, hueOf(at(3, 1)), hueOf(at(4, 1))]).toEqual([8, 4, 'grey', 'blue'])
})

test('a sparse world gets a zoom that fits, and a closer one is refused with it', async () => {
  const world = makeWorld([flat(0, 0, 'water'), flat(1_000_000, 0, 'lava')])
  const { at, width, report } = await draw(world)
  expect([report.image.zoom, hueOf(at(0, 0)), hueOf(at(width - 1, 0))]).toEqual([512, 'blue', 'orange'])
  await expect(draw(world, { zoom: 1 })).rejects.toThrow('16,000,016 by 16 pixels; zoom 512 would fit')
})

describe('overlays', () => {
  const chunks = [0, 1, 2].map((x) => {
    const list = Array(x).fill({ id: 'minecraft:chest' })
    const tags = { LastUpdate: BigInt(x), DataVersion: 4189 + x, block_entities: list, 'a/b': [{ n: x * 7 }] }
    const blockAt = (_x, y) => (y < 48 + x ? 'diamond_ore' : y <= 60 + x && 'stone')
    return { ...terrain(x, 0, blockAt, { ticks: x * 600, tags }), savedAt: 1000 + x }
  })
  const cows = [1, 2].map((x) => entityChunk(x, 0, Array(x).fill({ id: 'minecraft:cow' })))
  const world = (...more) => makeWorld([...chunks, ...more], regionFiles('entities', cows))

  test.each([
    ['InhabitedTime', undefined, 0, 1200],
    ['Timestamp', undefined, 1000, 1002],
    ['LastUpdate', undefined, 0, 2],
    ['dataversion', undefined, 4189, 4191],
    ['#Entities', undefined, 0, 2],
    ['TileEntities', undefined, 0, 2],
    ['AverageHeight', undefined, 60, 62],
    ['#Blocks', 'diamond_ore,gold_ore', 0, 512],
    ['Path', 'region/block_entities.size', 0, 2],
    ['Path', 'region/a\\/b/[0]/n', 0, 14],
  ])('%s %s goes from blue to red', async (type, data, min, max) => {
    const picture = await draw(world(), { overlay: { type, data } })
    expect(hues(picture)).toEqual(['blue', 'green', 'red'])
    expect(picture.report.overlay).toMatchObject({ min, max })
  })

  test('a script gives the values', async () => {
    const data = join(tempDir({ 'x.ts': 'export default (chunk: { x: number }) => -chunk.x' }), 'x.ts')
    expect(hues(await draw(world(), { overlay: { type: 'Script', data } }))).toEqual(['red', 'green', 'blue'])
  })

  test('the scale and its hues can be set, and a missing value is not zero', async () => {
    const overlay = { type: 'InhabitedTime', min: '0', max: '30s', minHue: 1 / 3, maxHue: 1 / 6 }
    const picture = await draw(world(flat(3, 0, 'stone', { ticks: null })), { overlay })
    expect(hues(picture)).toEqual(['green', 'yellow', 'yellow', 'grey'])
  })

  test('of the chunks in one pixel the greatest counts', async () => {
    const { width, at } = await draw(world(), { zoom: 64, overlay: { type: 'InhabitedTime' } })
    expect([width, hueOf(at(0, 0))]).toEqual([1, 'red'])
  })
})

test.each([
  [{ zoom: 3 }, 'the zoom must be 1, 2, 4'],
  [{ view: 'layer' }, 'needs its height'],
  [{ height: 1.5 }, 'a whole number'],
  [{ overlay: { type: 'Age' } }, 'is not one of InhabitedTime'],
  [{ overlay: { type: '#Blocks' } }, 'needs --overlay-data'],
  [{ overlay: { type: '#Blocks', data: 'diamond_or' } }, 'diamond_ore'],
  [{ overlay: { type: 'Path', data: 'Level/x' } }, 'a path starts with region/'],
  [{ overlay: { type: 'Script', data: 'a.groovy' } }, 'Groovy is not supported'],
  [{ overlay: { type: 'DataVersion', min: 5, max: 4 } }, 'minimum is above'],
  [{ overlay: { type: 'DataVersion', max: '5m' } }, 'is not a number'],
  [{ overlay: { type: 'DataVersion', maxHue: 240 } }, 'from 0 to 1'],
])('%j is refused', async (options, message) => {
  await expect(draw(makeWorld([chunk(0, 0)]), options)).rejects.toThrow(message)
})
