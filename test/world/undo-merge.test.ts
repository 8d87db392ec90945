// Undo into files that a server has saved into since.
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { listChanges } from '../../src/world/undo.ts'
import { copyOfWorld, withCorpus } from '../support/corpus.ts'
import { copyOf } from '../support/faults.ts'
import { russetHere } from '../support/in-process.ts'
import {
  allChunks,
  bulkyChunk,
  contentsOf,
  external,
  peeled,
  playedWorld,
  put,
  serverSaves,
  undo,
  undone,
} from '../support/played-world.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { chunk, chunksAt, entityChunk, makeWorld, oldChunk, poiChunk } from '../support/worlds.ts'

const PIG = [{ id: 'minecraft:pig' }]
const regenerated = (x, ticks = 0) => chunk(x, 0, ticks, { LastUpdate: 77n })
const only = (chunks, at) =>
  Object.fromEntries(Object.entries(chunks).filter(([key]) => key.endsWith(` ${at}`)))

/** After the same play, undo must leave `world` with the contents of one that was never changed. */
async function expectUndoneAfter(saves, world, original) {
  for (const dir of [world, original]) serverSaves(dir, saves)
  expect(contentsOf(await undone(world))).toEqual(contentsOf(original))
}

test('regenerated chunks give way with their entities, POI and external files, and other saves stay', async () => {
  const world = await peeled(playedWorld())
  serverSaves(world, {
    region: [external(regenerated(2)), regenerated(3), regenerated(32)],
    entities: [entityChunk(2, 0, PIG), external(entityChunk(3, 0, PIG))],
    poi: [poiChunk(2, 0), poiChunk(32, 0)],
  })
  const play = { region: [chunk(0, 0, 5000), chunk(9, 0), chunk(40, 0, 3)], entities: [entityChunk(9, 0)] }
  await expectUndoneAfter(play, world, playedWorld())
})

test('an inhabited chunk is left alone with its entities and POI, reported, and its old version kept', async () => {
  const original = allChunks(playedWorld())
  const world = await peeled(playedWorld())
  serverSaves(world, { region: [regenerated(2, 1), regenerated(3)], poi: [poiChunk(2, 0)] })
  const inhabited = only(allChunks(world), '2,0')
  const { status, stdout } = await russetHere(['undo', world])
  expect(status).toBe(0)
  expect(stdout).toMatch(/^Restored 2 chunks/)
  expect(stdout).toContain(`chunk 2,0 in ${world} is left alone: it has been inhabited since`)
  const { 'region 2,0': _terrain, 'entities 2,0': _entities, ...rest } = original
  expect(allChunks(world)).toEqual({ ...rest, ...inhabited })

  const [, folder] = /old chunks .* kept until \S+ in (.+)/.exec(stdout)
  expect(allChunks(folder)).toEqual(only(original, '2,0'))
  await expect(undo(world)).rejects.toMatchObject({ code: 'nothing-to-undo' })
  await peeled(world)
  expect(listChanges(world).map(({ state }) => state)).toEqual(['undone', 'undoable'])
  await russetHere(['undo', world, '--discard'])
  expect(existsSync(folder)).toBe(false)
})

test.each([
  [
    'entity',
    { region: [regenerated(3)], entities: [entityChunk(3, 0, [{ id: 'wolf', CustomName: 'Rex' }])] },
  ],
  ['unreadable', { region: [{ x: 3, z: 0, type: 127, payload: Buffer.from('a mod wrote this') }] }],
  ['unreadable', { region: [chunk(3, 0, null)] }],
  ['unreadable', { region: [regenerated(3)], entities: [{ x: 3, z: 0, payload: Buffer.from('damaged') }] }],
  // Before 1.17, entities are saved with the terrain.
  ['entity', { region: [oldChunk(3, 0, 0, { Entities: [{ id: 'wolf', CustomName: 'Rex' }] })] }],
  // Less than it had when it was removed, but all of it since.
  ['inhabited', { region: [regenerated(3, 1)] }],
])('a chunk is left alone for the reason "%s"', async (reason, saves) => {
  const world = playedWorld()
  serverSaves(world, { region: [chunk(3, 0, 4)] })
  serverSaves(await peeled(world, { minInhabited: 4 }), saves)
  const before = fileHashes(world)
  const saved = only(allChunks(world), '3,0')
  const expected = { chunksRestored: 2, leftAlone: [{ dir: world, x: 3, z: 0, reason }] }
  expect(await undo(world, { dryRun: true })).toMatchObject({ ...expected, oldChunksIn: [] })
  expect(fileHashes(world)).toEqual(before)
  expect(await undo(world)).toMatchObject(expected)
  expect(only(allChunks(world), '3,0')).toEqual(saved)
})

test("Spigot's chunks of over 255 sectors come back whole, exactly and in a merge", async () => {
  const make = () =>
    makeWorld([bulkyChunk(0, 0, 9, 1_100_000), bulkyChunk(1, 0, 0, 1_200_000), chunk(2, 0, 9)])
  const world = await peeled(make())
  expect(chunksAt(world)).toEqual(['0,0', '2,0'])
  expect(fileHashes(await undone(copyOf(world)))).toEqual(fileHashes(make()))
  await expectUndoneAfter({ region: [chunk(2, 0, 99)] }, world, make())
})

test('a chunk comes back whole although the header gave its sector to a kept one too', async () => {
  const make = () => {
    const files = regionFiles('region', [chunk(0, 0, 9), chunk(1, 0), chunk(2, 0, 9)])
    files['region/r.0.0.mca'][3] = 2
    return makeWorld([], files)
  }
  await expectUndoneAfter({ region: [chunk(2, 0, 99)] }, await peeled(make()), make())
})

test('blending marks are taken off again, but not from a chunk that has been inhabited for longer', async () => {
  const make = () => makeWorld([chunk(0, 0, 50), chunk(1, 0), chunk(2, 0, 50)])
  const original = allChunks(make())
  const world = await peeled(make(), { exact: false, margin: 0, keepSpawn: false, blendEdges: true })
  expect(allChunks(world)['region 0,0']).not.toBe(original['region 0,0'])
  expect(fileHashes(await undone(copyOf(world)))).toEqual(fileHashes(make()))

  serverSaves(world, { region: [chunk(2, 0, 51, { blending_data: {} })] })
  const inhabited = only(allChunks(world), '2,0')
  expect((await undo(world)).leftAlone).toMatchObject([{ x: 2, z: 0 }])
  expect(allChunks(world)).toEqual({ ...original, ...inhabited })
})

test('a put is undone by the counter that it left, not by the one before', async () => {
  const world = playedWorld()
  put(world, {
    region: [chunk(0, 0, 10), chunk(2, 0, 700), chunk(5, 0, 700), chunk(6, 0, null)],
    entities: [entityChunk(2, 0, [{ id: 'wolf', CustomName: 'Rex' }]), entityChunk(5, 0)],
  })
  serverSaves(world, { region: [regenerated(0, 11), regenerated(2, 700)] })
  const inhabited = only(allChunks(world), '0,0')
  expect(await undo(world)).toMatchObject({ chunksRestored: 3, leftAlone: [{ x: 0, z: 0 }] })
  expect(allChunks(world)).toEqual({ ...allChunks(playedWorld()), ...inhabited })
})

test('a chunk that was removed by other means and has come into use again is left alone', async () => {
  const world = playedWorld()
  put(world, { region: [chunk(0, 0, 5000), chunk(1, 0, 5000), chunk(2, 0, 5000)] })
  serverSaves(world, {
    region: [regenerated(0, 300), regenerated(1), regenerated(2)],
    entities: [entityChunk(1, 0, [{ id: 'wolf', CustomName: 'Rex' }])],
  })
  const before = allChunks(world)
  expect((await undo(world)).leftAlone).toMatchObject([
    { x: 0, reason: 'inhabited' },
    { x: 1, reason: 'entity' },
  ])
  expect(allChunks(world)).toEqual({ ...before, 'region 2,0': allChunks(playedWorld())['region 2,0'] })
})

test('a change to the entities alone is undone, also in a chunk without a counter', async () => {
  const make = () =>
    makeWorld([chunk(0, 0, 50), chunk(1, 0, null)], regionFiles('entities', [entityChunk(0, 0)]))
  const world = make()
  put(world, { entities: [entityChunk(0, 0, PIG), entityChunk(1, 0)] })
  await expectUndoneAfter({ region: [chunk(9, 0, 1)] }, world, make())
})

test('any two puts and removals are undone to the byte, and after a save to the chunk', async () => {
  const kinds = {
    none: (x) => ({ x, z: 0 }),
    small: (x, ticks) => chunk(x, 0, ticks),
    large: (x, ticks) => bulkyChunk(x, 0, ticks, 9000),
    external: (x, ticks) => external(chunk(x, 0, ticks)),
  }
  const one = fc.tuple(fc.constantFrom(...Object.keys(kinds)), fc.nat(4), fc.nat(3))
  const some = fc
    .array(one, { maxLength: 4 })
    .map((all) => all.map(([kind, x, ticks]) => kinds[kind](x, ticks)))
  const edits = fc.record({ region: some, entities: some, poi: some })
  const property = fc.asyncProperty(edits, edits, async (first, second) => {
    const [original, world] = [playedWorld(), playedWorld()]
    for (const each of [first, second]) put(world, each)
    expect(fileHashes(await undone(copyOf(world)))).toEqual(fileHashes(original))
    await expectUndoneAfter({ region: [chunk(9, 0, 1)], entities: [entityChunk(9, 0)] }, world, original)
  })
  await fc.assert(property, { seed: 1, numRuns: 25 })
})

test('in a region with a damaged header, a put is undone to the byte, and after a save for readable chunks', async () => {
  const chunks = [0, 1, 2, 3].map((x) => bulkyChunk(x, 0, 0, x * 2500))
  const damage = fc.array(fc.tuple(fc.nat(3), fc.constantFrom(2, 3), fc.nat(9)), {
    minLength: 1,
    maxLength: 2,
  })
  const property = fc.asyncProperty(damage, fc.nat(3), async (flips, x) => {
    const files = regionFiles('region', chunks)
    for (const [slot, byte, value] of flips) files['region/r.0.0.mca'][slot * 4 + byte] = value
    const world = makeWorld([], files)
    const [original, originalChunks] = [fileHashes(world), allChunks(world)]
    put(world, { region: [{ x, z: 0 }, chunk(4, 0)] })
    expect(fileHashes(await undone(copyOf(world)))).toEqual(original)
    serverSaves(world, { region: [chunk(9, 0, 1)] })
    const merged = allChunks(await undone(world))
    for (const slot of [0, 1, 2, 3].filter((slot) => flips.every(([damaged]) => damaged !== slot))) {
      expect(merged[`region ${slot},0`]).toBe(originalChunks[`region ${slot},0`])
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 25 })
})

test('empty and unpadded files come back as they were', async () => {
  const world = playedWorld({ 'poi/r.0.0.mca': '', 'poi/r.1.0.mca': '', 'region/r.2.0.mca': '' })
  const path = join(world, 'region', 'r.0.0.mca')
  writeFileSync(path, readFileSync(path).subarray(0, statSync(path).size - 4096 + 5))
  const original = fileHashes(world)
  put(world, { poi: [poiChunk(0, 0)] })
  expect(chunksAt(await peeled(world))).toEqual(['0,0', '1,0'])
  expect(fileHashes(await undone(world))).toEqual(original)
})

withCorpus('real worlds', () => {
  test.each(['paper-1.17.1', 'external-1.19.2', 'lz4-1.21.11', 'forge-1.12.2'])(
    '%s gets its chunks back after a save into every file',
    async (name) => {
      const [original, world] = [copyOfWorld(name), copyOfWorld(name)]
      await peeled(world, { minInhabited: 100_000 })
      const present = allChunks(original)
      expect(allChunks(world)).not.toEqual(present)
      const saves = { region: [], entities: [], poi: [] }
      for (const path of Object.keys(fileHashes(original))) {
        const [, store, x, z] = /^(\w+).r\.(-?\d+)\.(-?\d+)\.mca$/.exec(path) ?? []
        const free = Array.from({ length: 1024 }, (_, slot) =>
          chunk(x * 32 + (slot & 31), z * 32 + (slot >> 5), 1),
        )
        saves[store]?.push(...free.filter(({ x, z }) => !present[`region ${x},${z}`]).slice(0, 1))
      }
      await expectUndoneAfter(saves, world, original)
    },
  )
})
