import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startAdmin } from '../../support/admin.ts'
import { serverSaves } from '../../support/played-world.ts'
import { regionFiles } from '../../support/regions.ts'
import { writeFiles } from '../../support/temp.ts'
import { selected, worldClient } from '../../support/world-api.ts'
import {
  chunk,
  chunksAt,
  entityChunk,
  HOME,
  inFolder,
  levelDat,
  positions,
  row,
} from '../../support/worlds.ts'

const dimension = 'world'
const ALL = positions(row(20, 25, 0))
const cow = (id) => ({ id: 'minecraft:cow', UUID: Int32Array.of(0, 0, 0, id), Age: 0 })
const FILES = inFolder('world', {
  'level.dat': levelDat(),
  ...regionFiles('region', [HOME, ...row(20, 25, 0)]),
  ...regionFiles('entities', [entityChunk(25, 0, [cow(1), cow(2)])]),
})

async function start(settings = {}, files = {}) {
  const admin = await startAdmin({ peel: { enabled: false }, ...settings }, { ...FILES, ...files })
  const client = worldClient(admin.server.url, admin.token)
  const restart = async () => {
    await client.ok('POST /api/restart')
    await admin.reaches('running')
  }
  const remove = (...xs) =>
    client.ok('POST /api/map/delete', { dimension, selection: selected(...xs.map((x) => [x, 0])) })
  return { ...admin, ...client, restart, remove, world: join(admin.dir, 'world') }
}

test('queued changes wait for the restart, and spare what has happened meanwhile', async () => {
  const { ok, remove, restart, history, world, log } = await start({ peel: { enabled: true } })
  expect(await remove(20, 21)).toMatchObject({ state: 'queued', chunks: 2 })
  await remove(22)
  await ok('POST /api/map/paste', {
    dimension,
    selection: selected([22, 0], [23, 0]),
    offset: { x: 0, z: 1 },
    overwrite: true,
  })
  const edit = {
    store: 'entities',
    path: ['Entities', 0, 'Age'],
    was: { type: 'int', value: '0' },
    value: '5',
  }
  await ok('POST /api/map/chunk', { dimension, x: 25, z: 0, edits: [edit] })
  await ok('POST /api/world/cancel', { id: (await history()).queued[1].id })
  expect(chunksAt(world)).toEqual(ALL)

  serverSaves(world, {
    region: [chunk(21, 0, 1), chunk(23, 1, 40)],
    entities: [entityChunk(25, 0, [cow(2), cow(1)])],
  })
  await restart()
  expect(chunksAt(world)).toEqual(['21,0', '22,0', '22,1', '23,0', '23,1', '24,0', '25,0'])
  expect(await history()).toMatchObject({
    queued: [],
    changes: [
      { error: expect.stringContaining('Entities/0/UUID: this is no longer'), canUndo: false },
      { description: 'paste 1 chunk into world, moved by 0,1', canUndo: true },
      { description: 'delete 1 chunk in world' },
    ],
  })
  expect(log.lines).toContainEqual(
    expect.stringMatching(/^Done: delete 1 chunk in world\. Spared, as players/),
  )
})

test("a scheduled peel is as previewed, with a plugin's areas, and its undo is not peeled again", async () => {
  const plugin = `export default { name: 'claims', setup(host) {
    host.on('beforePeel', ({ protect }) => protect('overworld', { minX: 20, maxX: 20, minZ: 0, maxZ: 0 }))
  } }`
  const { ok, call, preview, restart, history, world } = await start(
    { peel: { margin: 0 }, plugins: ['./claims.mjs'] },
    { 'claims.mjs': plugin },
  )
  await ok('POST /api/map/protect', { dimension, selection: selected([21, 0]) })
  const { chunks, bytes } = (await preview()).at(0)
  expect(chunks).toEqual(ALL.slice(2))
  await restart()
  expect(chunksAt(world)).toEqual(ALL.slice(0, 2))
  const { changes, sizes } = await history()
  expect(changes).toMatchObject([{ kind: 'peel', chunks: 4, bytesFreed: bytes, canUndo: true }])
  expect(sizes[0].bytes - sizes.at(-1).bytes).toBe(bytes)

  await ok('POST /api/world/undo', { id: changes[0].id })
  expect((await call('POST /api/world/undo', { id: changes[0].id })).status).toBe(409)
  expect(await history()).toMatchObject({ changes: [{ canUndo: false }], queued: [{ kind: 'undo' }] })
  await restart()
  expect(chunksAt(world)).toEqual(ALL)
})

test('the queue waits through a failed backup and a crash; a stopped server needs no queue', async () => {
  const afterStop = [process.execPath, '-e', 'fs.accessSync("tape")']
  const { ok, dir, remove, restart, reaches, history, world } = await start({ hooks: { afterStop } })
  await ok('POST /api/world/peel')
  await restart()
  writeFiles(dir, { tape: '' })
  await ok('POST /api/console', { line: 'exit 3' })
  await reaches('recovering')
  await ok('POST /api/server/stop')
  await ok('POST /api/server/start')
  await reaches('running')
  expect([chunksAt(world), (await history()).queued.length]).toEqual([ALL, 1])

  await ok('POST /api/server/stop')
  await reaches('off')
  expect(await remove(20)).toMatchObject({ state: 'done', chunks: 1 })
  expect([chunksAt(world), (await ok('GET /api/status')).phase]).toEqual([ALL.slice(1), 'off'])
  await ok('POST /api/server/start')
  await reaches('running')
  expect([chunksAt(world), (await history()).queued]).toEqual([[], []])
})

test('the queue outlives Russet, but what a kill interrupted is not made again', async () => {
  const first = await start()
  await first.remove(20)
  await first.remove(21)
  const stored = JSON.parse(readFileSync(join(first.dir, '.russet/world-queue.json'), 'utf8'))
  // What is on the disk while the first change is being made.
  const { worlds } = first.running.wrapper
  const running = worlds.runQueued(new AbortController().signal)
  const midway = readFileSync(join(first.dir, '.russet/world-queue.json'), 'utf8')
  await running

  const { world, history } = await start({}, { '.russet/world-queue.json': midway })
  expect(chunksAt(world)).toEqual(ALL.filter((at) => at !== '21,0'))
  expect(await history()).toMatchObject({
    queued: [],
    changes: [{ chunks: 1 }, { id: stored.changes[0].id, error: expect.stringContaining('not tried again') }],
  })
})

const CLAIMS = `import { appendFileSync, existsSync } from 'node:fs'
export default { name: 'claims', setup(host) {
  const server = host.dataDir + '/../../../'
  host.on('serverStopped', () => { if (existsSync(server + 'no-tape')) throw new Error('no tape') })
  host.on('beforePeel', ({ purpose, protect }) => {
    appendFileSync(server + 'purposes', purpose + ' ')
    if (existsSync(server + 'no-claims')) throw new Error('no claims')
    protect('overworld', { minX: 25, maxX: 25, minZ: 0, maxZ: 0 })
  })
} }`
const withClaims = (peel) => start({ peel, plugins: ['./claims.mjs'] }, { 'claims.mjs': CLAIMS })

test("edits spare a plugin's areas, and wait for its backup", async () => {
  const { call, dir, remove, restart, history, world } = await withClaims({ enabled: false })
  const paste = { dimension, selection: selected([20, 0]), offset: { x: 5, z: 0 }, overwrite: true }
  const edits = [{ store: 'region', path: ['new'], was: null, value: '5' }]
  expect((await call('POST /api/map/paste', { ...paste, dryRun: true })).body.chunks).toBe(0)
  expect((await call('POST /api/map/chunk', { dimension, x: 25, z: 0, edits })).body.error.message).toContain(
    'it is protected',
  )
  expect(await remove(24, 25)).toMatchObject({ chunks: 1, notes: ['Spared, as protected: 1 chunk.'] })

  writeFiles(dir, { 'no-tape': '' })
  await restart()
  expect([chunksAt(world), (await history()).queued.length]).toEqual([ALL, 1])
  await remove(23)
  rmSync(join(dir, 'no-tape'))
  await restart()
  expect(chunksAt(world)).toEqual(['20,0', '21,0', '22,0', '25,0'])

  writeFiles(dir, { 'no-claims': '' })
  expect((await call('POST /api/map/paste', paste)).body.error.code).toBe('protection-unknown')
})

test('a delete leaves the scheduled peel to run, and plugins are told which of their calls is that peel', async () => {
  const { ok, dir, preview, remove, restart, world } = await withClaims({ margin: 0 })
  await preview()
  expect(await ok('POST /api/world/peel', { dryRun: true })).toMatchObject({ chunks: 5 })
  await remove(20)
  await restart()
  expect(chunksAt(world)).toEqual(['25,0'])
  expect(readFileSync(join(dir, 'purposes'), 'utf8')).toBe('preview preview edit edit peel ')
})

test('a move whose paste skips a chunk keeps its source, though new chunks make up the count', async () => {
  const { ok, remove, restart, history, world } = await start()
  await ok('POST /api/map/paste', {
    dimension,
    selection: selected([19, 0], [20, 0], [21, 0]),
    offset: { x: 0, z: 1 },
  })
  await remove(19, 20, 21)
  serverSaves(world, { region: [chunk(19, 0), chunk(21, 1)] })
  await restart()
  expect(chunksAt(world)).toEqual(expect.arrayContaining(ALL))
  expect((await history()).changes[0].error).toContain('a copy before it was not made in full')
})

test('a paste onto its own source overwrites no chunk that it cannot copy, and no peel follows', async () => {
  const { ok, call, restart, history, world } = await start({ peel: { enabled: true } })
  const paste = { dimension, selection: selected([23, 0], [24, 0]), overwrite: true }
  await ok('POST /api/map/protect', { dimension, selection: selected([22, 0]) })
  const { body } = await call('POST /api/map/paste', { ...paste, offset: { x: -1, z: 0 } })
  expect.soft(body.error?.message).toContain(`chunk 23,0 in ${world}: it would be overwritten with no copy`)
  await ok('POST /api/map/paste', { ...paste, offset: { x: 1, z: 0 } })
  serverSaves(world, { region: [chunk(25, 0, 40)] })
  await restart()
  expect.soft(chunksAt(world)).toEqual(ALL)
  expect((await history()).changes).toMatchObject([
    { error: expect.stringContaining(`chunk 24,0 in ${world}: it would be overwritten with no copy`) },
  ])
})

test('no change overtakes one that was asked for before it', async () => {
  const { ok, call, reaches, running, history } = await start()
  const { worlds } = running.wrapper
  const { signal } = new AbortController()
  const chosen = { dimension, selection: selected([20, 0]) }
  const paste = { ...chosen, offset: { x: 0, z: 1 } }
  await Promise.all([
    worlds.submit({ kind: 'paste', ...paste }, signal),
    worlds.submit({ kind: 'export', ...chosen }, signal),
    worlds.submit({ kind: 'delete', ...chosen }, signal),
  ])
  const { queued } = await history()
  expect
    .soft(queued.map(({ description }) => description.split(' ')[0]))
    .toEqual(['paste', 'export', 'delete'])

  await ok('POST /api/server/stop')
  await reaches('off')
  const { body } = await call('POST /api/map/paste', paste)
  expect(body.error?.message).toContain('a removal is still queued (delete 1 chunk')
})

test('a move keeps its source when Russet stops in the middle of its paste', async () => {
  const { ok, call, remove, reaches, running, history, world } = await start()
  await ok('POST /api/map/paste', { dimension, selection: selected([20, 0]), offset: { x: 0, z: 1 } })
  await remove(20)
  await ok('POST /api/server/stop')
  await reaches('off')
  // With the server down a delete is made at once, which would be ahead of the paste.
  const { body } = await call('POST /api/map/delete', { dimension, selection: selected([20, 0]) })
  expect.soft(body.error?.message).toContain('a copy is still queued (paste 1 chunk')

  const { worlds } = running.wrapper
  const shutdown = new AbortController()
  const interrupted = worlds.runQueued(shutdown.signal)
  shutdown.abort()
  await interrupted
  await worlds.runQueued(new AbortController().signal)
  expect(chunksAt(world)).toEqual(ALL)
  expect((await history()).changes[0].error).toContain('a copy before it was not made in full')
})

test('a change is not made to a new world of the same name', async () => {
  const { remove, restart, history, world } = await start(
    {},
    { 'world/level.dat': levelDat({ RandomSeed: 1n }) },
  )
  await remove(20)
  writeFiles(world, { 'level.dat': levelDat({ RandomSeed: 2n }) })
  await restart()
  expect(chunksAt(world)).toEqual(ALL)
  expect((await history()).changes[0].error).toContain('its seed is not the one')
})
