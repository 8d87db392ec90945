import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { select } from '../support/choosing.ts'
import { nbtBytes } from '../support/nbt.ts'
import { regionFiles } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, dat, entityChunk, makeWorld, oldChunk, poiChunk, row } from '../support/worlds.ts'

const section = (blocks, biome) => ({
  Y: 0,
  block_states: { palette: blocks.map((name) => ({ Name: `minecraft:${name}` })) },
  biomes: { palette: [`minecraft:${biome}`] },
})
const starts = BigInt64Array.of(0n)

/** The chunk at x has the x-th of these forms. */
function variedWorld() {
  const chunks = [
    chunk(0, 0, 100, {
      sections: [section(['air', 'chest'], 'plains'), { ...section(['stone'], 'river'), Y: 1 }],
      structures: { References: { 'minecraft:village_taiga': starts } },
      block_entities: [{ id: 'minecraft:chest' }],
      isLightOn: true,
      LastUpdate: 50n,
    }),
    {
      ...chunk(1, 0, 0, {
        Status: 'minecraft:features',
        sections: [section(['air'], 'desert')],
        structures: { References: {} },
        block_entities: [],
        entities: [{ id: 'minecraft:pig' }],
      }),
      type: 1,
      savedAt: 1_700_000_000,
    },
    oldChunk(2, 0, 5, {
      Status: 'postprocessed',
      Sections: [{ Y: 0, Palette: [{ Name: 'minecraft:stone' }] }],
      Biomes: new Int32Array(256).fill(2),
      Structures: { References: { Village: starts, Igloo: new BigInt64Array(0) } },
      Entities: [{ id: 'minecraft:boat', Passengers: [{ id: 'minecraft:cow' }] }],
    }),
    {
      x: 3,
      z: 0,
      external: true,
      nbt: {
        Level: {
          Sections: [{ Y: 0, Blocks: new Uint8Array(4096).fill(54) }],
          Biomes: new Uint8Array(256).fill(1),
          Entities: [{ id: 'Cow' }, { id: 'EntityHorse' }],
          TileEntities: [{ id: 'Chest' }, { id: 'Chest' }],
          LightPopulated: false,
          xPos: 3,
          zPos: 0,
        },
      },
    },
    { x: 4, z: 0, payload: Buffer.from('not a chunk') },
  ]
  const player = (Pos, more) => dat({ Pos, ...more })
  return makeWorld(chunks, {
    ...regionFiles('entities', [entityChunk(0, 0)]),
    ...regionFiles('poi', [poiChunk(0, 0)]),
    'playerdata/alex.dat': player([16.5, 64.5, 0.5], { Dimension: 0, SpawnX: 40, SpawnZ: 3 }),
    'playerdata/sam.dat': player([0.5, 64.5, 0.5], {
      Dimension: 'minecraft:the_nether',
      respawn: { pos: Int32Array.of(48, 0, 0), dimension: 'minecraft:overworld' },
    }),
    'a.csv': '0;0;1;0\n0;0;4;0',
    'even.ts': `import { numberIn } from 'russet/nbt'
      export default (chunk: any): boolean => chunk.x % 2 === 0 && numberIn(chunk.region, 'DataVersion')! > 0`,
  })
}

// For each chunk: true, false or unknown.
test.each([
  ['InhabitedTime > 0', 'TFT??'],
  ['InhabitedTime != 100', 'FTT??'],
  ['!(InhabitedTime = 100)', 'FTT??'],
  ['InhabitedTime > 0 OR xPos = 4', 'TFT?T'],
  ['!(InhabitedTime > 0 AND xPos < 3)', 'FTFTT'],
  ['DataVersion < 3000', 'FFT??'],
  ['yPos = -4', 'TT???'],
  ['LastUpdate <= 50', 'T????'],
  ['Timestamp >= 2023-01-01', 'FTFFF'],
  ['LightPopulated = 1', 'T??F?'],
  ['Status = full', 'TFT??'],
  ['Status != minecraft:features', 'TFT??'],
  ['Compression = GZIP OR Compression = ZLIB_EXT', 'FTFTF'],
  ['#Entities = 1', 'TFTF?'],
  ['#ProtoEntities > 0', 'FTFF?'],
  ['#TileEntities > 0', 'TF?T?'],
  ['Entities contains cow', 'TFTT?'],
  ['Entities intersects pig,horse', 'FTFT?'],
  ['Palette contains chest', 'TFFT?'],
  ['Palette contains chest,stone', 'TFFF?'],
  ['Palette !contains chest,stone', 'FTTT?'],
  ['Palette intersects chest,stone', 'TFTT?'],
  ['Palette = stone', 'FFTF?'],
  ['Palette != air,stone,chest', 'FTTT?'],
  ['Biome contains plains', 'TFFT?'],
  ['Biome intersects river,2', 'TTTF?'],
  ['Structures contains village', 'TFT??'],
  ['Structures contains village_plains', 'FFT??'],
  ['Structures !contains igloo', 'TTT??'],
  ['Circle contains "0;0;1,4;3;3"', 'TTFTT'],
  ['Circle !contains 0;1;1', 'FTTTT'],
  ['Selection != "WORLD/a.csv"', 'TFTTF'],
  ['PlayerLocation contains "WORLD/playerdata:minecraft:overworld"', 'FTFFF'],
  ['PlayerLocation contains "WORLD/playerdata;-1"', 'TFFFF'],
  ['PlayerSpawn contains "WORLD/playerdata:0"', 'FFTTF'],
  ['Border = 7', 'TFF??'],
  ['Border > 8', 'FTF??'],
  ['Custom = "WORLD/even.ts"', 'TFTF?'],
  ['Palette contains stone AND Entities contains cow AND InhabitedTime < 10', 'FFTF?'],
])('%s', async (query, expected) => {
  const world = variedWorld()
  const { places, problems } = await select(world, query.replace('WORLD', world))
  const answer = (x) => (places.includes(`${x},0`) ? 'T' : problems.some((at) => at.x === x) ? '?' : 'F')
  expect([0, 1, 2, 3, 4].map(answer).join('')).toBe(expected)
})

test('the report says why a chunk had no answer', async () => {
  const { problems } = await select(variedWorld(), 'InhabitedTime > 0')
  expect(problems.map(({ reason }) => reason)).toEqual([
    'it has no InhabitedTime',
    expect.stringMatching(/zlib|decompress/),
  ])
})

test('a namesake outside the body is not believed', async () => {
  const Level = { Status: 'empty', InhabitedTime: 0n, LastUpdate: 0n }
  const world = makeWorld([{ x: 0, z: 0, nbt: { Level, ...chunk(0, 0, 900, { LastUpdate: 7n }).nbt } }])
  for (const query of ['Status = full', 'InhabitedTime = 900', 'LastUpdate = 7']) {
    expect((await select(world, query)).places).toEqual(['0,0'])
  }
})

test('a region that position rules out is not opened', async () => {
  const world = makeWorld([chunk(0, 0)])
  mkdirSync(join(world, 'region/r.1.0.mca'))
  expect(await select(world, 'InhabitedTime = 0 AND !(xPos >= 32)')).toMatchObject({ chunks: 1, errors: [] })
  expect((await select(world, 'InhabitedTime = 0')).errors).toMatchObject([{ code: 'EISDIR' }])
})

test('a chunk is inflated only as far as the answer', async () => {
  const padding = Uint8Array.from({ length: 60_000 }, (_, index) => (index * index) >> 5)
  const whole = deflateSync(nbtBytes({ xPos: 0, zPos: 0, InhabitedTime: 9n, padding, DataVersion: 1 }))
  const world = makeWorld([{ x: 0, z: 0, payload: whole.subarray(0, whole.length - 200) }])
  expect(await select(world, 'DataVersion = 1 OR InhabitedTime = 9')).toMatchObject({ chunks: 1 })
  expect(await select(world, 'DataVersion = 1 AND InhabitedTime = 9')).toMatchObject({ chunksLeftAlone: 1 })
})

test('a list of no places is refused, since its negation would match everything', async () => {
  const world = makeWorld([chunk(0, 0)], { 'a.csv': '' })
  await expect(select(world, `Selection != "${world}/a.csv"`)).rejects.toThrow('is empty')
  await expect(select(world, `PlayerSpawn !contains "${world}/region:0"`)).rejects.toThrow('no player files')
})

test('Palette reads the three forms of entry of 26.3', async () => {
  const palettes = [
    ['minecraft:stone'],
    [{ '': 'minecraft:dirt' }, { id: 'minecraft:chest', properties: { facing: 'east' } }],
  ]
  const sections = palettes.map((palette, Y) => ({ Y, block_states: { palette } }))
  const world = makeWorld([chunk(0, 0, 0, { sections, DataVersion: 5023 })])
  expect((await select(world, 'Palette = stone,dirt,chest')).places).toEqual(['0,0'])
})

test('Border looks across regions', async () => {
  const world = makeWorld([-1, 0, 1].flatMap((z) => row(-1, 1, z)))
  expect((await select(world, 'Border = 0')).places).toEqual(['0,0'])
})

test('a bad script is refused before any chunk is read, and one that fails selects nothing', async () => {
  const dir = tempDir({
    'a.groovy': '',
    'b.ts': 'export const x = 1',
    'c.js': 'export default async () => true',
  })
  const run = (name) => select(makeWorld([chunk(0, 0)]), { script: join(dir, name) })
  await expect(run('a.groovy')).rejects.toMatchObject({ code: 'groovy-script' })
  await expect(run('b.ts')).rejects.toThrow('default export')
  expect(await run('c.js')).toMatchObject({ chunks: 0, chunksLeftAlone: 1 })
})
