import { randomBytes } from 'node:crypto'
import { existsSync, readdirSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { deflateSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { nbtBytes } from '../support/nbt.ts'
import { chunkHashes, fileHashes, regionFiles } from '../support/regions.ts'
import {
  chunk,
  chunksAt,
  entityChunk,
  makeWorld,
  oldChunk,
  poiChunk,
  sharedPeeler,
} from '../support/worlds.ts'

const peel = sharedPeeler()
const exact = { exact: true }

test('a chunk goes at the threshold and stays one tick above it', async () => {
  const world = makeWorld([
    chunk(0, 0, 99),
    chunk(1, 0, 100),
    chunk(2, 0, 101),
    oldChunk(3, 0, 100),
    oldChunk(4, 0, 101),
    chunk(5, 0, 2 ** 40),
  ])
  const report = await peel(world, { ...exact, minInhabited: 100 })
  expect(chunksAt(world)).toEqual(['2,0', '4,0', '5,0'])
  expect(report.dimensions[0]).toMatchObject({
    chunks: 6,
    chunksRemoved: 3,
    bytesRemoved: 3 * 4096,
    kept: { inhabited: 3 },
  })
})

test('gzip, zlib and uncompressed chunks are judged alike, and survivors keep bytes and timestamps', async () => {
  const kept = [1, 2, 3].map((type) => ({ ...chunk(-type, -1, 7), type }))
  const world = makeWorld([...[1, 2, 3].map((type) => ({ ...chunk(-type, -2), type })), ...kept])
  await peel(world, exact)
  expect(chunkHashes(join(world, 'region'))).toEqual(chunkHashes(join(makeWorld(kept), 'region')))
  expect(statSync(join(world, 'region/r.-1.-1.mca')).size).toBe(5 * 4096)
})

test('entities and points of interest go with their chunk, and an emptied file goes too', async () => {
  const world = makeWorld([chunk(0, 0, 7), chunk(1, 0), chunk(40, 0)], {
    ...regionFiles('entities', [entityChunk(0, 0), entityChunk(1, 0), entityChunk(40, 0), entityChunk(9, 9)]),
    ...regionFiles('poi', [poiChunk(1, 0)]),
  })
  const before = chunkHashes(join(world, 'entities'))
  await peel(world, exact)
  expect(chunkHashes(join(world, 'entities'))).toEqual({ '0,0': before['0,0'], '9,9': before['9,9'] })
  expect(['region', 'entities', 'poi'].map((store) => readdirSync(join(world, store)))).toEqual([
    ['r.0.0.mca'],
    ['r.0.0.mca'],
    [],
  ])
})

test.each([true, false])('a namesake of the tag never condemns a used chunk (exact: %s)', async (isExact) => {
  const decoy = Buffer.concat([Buffer.from('04000d', 'hex'), Buffer.from('InhabitedTime'), Buffer.alloc(8)])
  const behind = (first, { x, z, nbt }) => ({ x, z, nbt: { ...first, ...nbt } })
  const world = makeWorld([
    behind({ ForgeCaps: { InhabitedTime: 0n } }, chunk(0, 0, 500)),
    behind({ data: decoy }, chunk(10, 0, 500)),
    behind({ Level: { InhabitedTime: 0n } }, chunk(20, 0, 500)),
    behind({ InhabitedTime: 0n }, oldChunk(30, 0, 500)),
    behind({ Level: { InhabitedTime: 0n } }, chunk(40, 0, null)),
    behind({ ForgeCaps: { InhabitedTime: 500n } }, chunk(50, 0, 0)),
  ])
  await peel(world, { exact: isExact })
  expect(chunksAt(world)).toEqual(['0,0', '10,0', '20,0', '30,0', '40,0'])
})

test('a chunk that cannot be judged stays and is reported, and the run goes on', async () => {
  const world = makeWorld([
    chunk(-1, 0, null),
    chunk(-2, 0, -5),
    { x: -3, z: 0, payload: Buffer.from('not zlib') },
    { x: -4, z: 0, payload: deflateSync(nbtBytes(chunk(-4, 0).nbt).subarray(0, 40)) },
    { x: -5, z: 0, type: 127, payload: Buffer.from('\0\x07mod:zstd') },
    chunk(-6, 0, null, { InhabitedTime: '0' }),
    chunk(-7, 0),
  ])
  const { '-7,0': _, ...kept } = chunkHashes(join(world, 'region'))
  const report = await peel(world, exact)
  expect(chunkHashes(join(world, 'region'))).toEqual(kept)
  expect(report.failed).toBe(false)
  expect(report.dimensions[0].kept).toEqual({ unreadable: 3, 'no-counter': 3 })
  expect(report.dimensions[0].problems.map(({ x, z, reason }) => `${x},${z} ${reason}`)).toEqual([
    '-6,0 it has no InhabitedTime',
    '-5,0 compression type 127 is not supported',
    expect.stringMatching(/^-4,0 .*ends inside a tag/),
    '-3,0 the compressed data has no zlib header',
    '-2,0 it has no InhabitedTime',
    '-1,0 it has no InhabitedTime',
  ])
})

test('an external chunk is judged by its file, which goes or stays with it', async () => {
  const external = (entry) => ({ ...entry, external: true })
  const world = makeWorld(
    [external(chunk(-33, 2)), external(chunk(-34, 2, 7))],
    regionFiles('entities', [external(entityChunk(-33, 2))]),
  )
  await peel(world, exact)
  expect(readdirSync(join(world, 'region'))).toEqual(['c.-34.2.mcc', 'r.-2.0.mca'])
  expect(readdirSync(join(world, 'entities'))).toEqual([])
})

test("Spigot's chunks of over 255 sectors are kept whole or removed whole", async () => {
  const huge = (x, ticks) => chunk(x, 0, ticks, { bulk: randomBytes(1_200_000) })
  const world = makeWorld([huge(0, 0), huge(1, 7), chunk(2, 0, 7)])
  const { '0,0': _, ...kept } = chunkHashes(join(world, 'region'))
  const report = await peel(world, exact)
  expect(chunkHashes(join(world, 'region'))).toEqual(kept)
  expect(report.bytesRemoved).toBeGreaterThan(1_200_000)
})

test("a chunk with one of Paper's oversized sidecars stays", async () => {
  const world = makeWorld([chunk(1, 1), chunk(2, 1)], {
    'region/r.0.0.oversized.nbt': Buffer.alloc(1024).fill(1, 33, 34),
  })
  expect((await peel(world, exact)).dimensions[0].kept).toEqual({ oversized: 1 })
  expect(chunksAt(world)).toEqual(['1,1'])
})

test('unpadded and empty files are normal, and files that are no regions are ignored', async () => {
  const padded = regionFiles('region', [chunk(0, 0), chunk(1, 0, 7)])['region/r.0.0.mca']
  const unpadded = padded.subarray(0, 3 * 4096 + 4 + padded.readUInt32BE(3 * 4096))
  const world = makeWorld([], {
    'region/r.0.0.mca': unpadded,
    'region/r.1.0.mca': '',
    'region/r.0.0 (copy).mca': padded,
  })
  const before = fileHashes(world)
  const kept = chunkHashes(join(world, 'region'))['1,0']
  expect((await peel(world, exact)).dimensions[0].problems).toEqual([])
  expect(chunkHashes(join(world, 'region'))).toEqual({ '1,0': kept })
  expect(fileHashes(world)).toEqual({ ...before, 'region/r.0.0.mca': expect.any(String) })
})

test('a dry run gives the figures of the real one and writes nothing', async () => {
  const world = makeWorld(
    [chunk(0, 0, 7), chunk(1, 0), chunk(40, 0)],
    regionFiles('entities', [entityChunk(1, 0)]),
  )
  const before = fileHashes(world)
  const dry = await peel(world, { ...exact, dryRun: true })
  expect(fileHashes(world)).toEqual(before)
  expect([existsSync(join(world, 'session.lock')), readdirSync(dirname(world))]).toEqual([false, ['world']])
  const real = await peel(world, exact)
  expect([dry.chunksRemoved, dry.bytesRemoved]).toEqual([2, 7 * 4096])
  expect([real.chunksRemoved, real.bytesRemoved]).toEqual([2, 7 * 4096])
})
