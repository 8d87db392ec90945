import { readdirSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import prismarine from 'prismarine-nbt'
import { expect, test } from 'vitest'
import { openWorld } from '../../../src/world/layout.ts'
import { lockWorlds } from '../../../src/world/lock.ts'
import { RUSSET } from '../../support/cli.ts'
import { external, playedWorld, serverSaves } from '../../support/played-world.ts'
import { fileHashes, inflated, regionFiles, storedChunks } from '../../support/regions.ts'
import { writeFiles } from '../../support/temp.ts'
import { watchProcess } from '../../support/watched-process.ts'
import { selected, view, worldClient } from '../../support/world-api.ts'
import { chunk, chunksAt, entityChunk, HOME, levelDat, makeWorld, row } from '../../support/worlds.ts'

const dimension = 'world'
const sizeOf = (dir) =>
  ['region', 'entities']
    .flatMap((store) => readdirSync(join(dir, store)).map((name) => statSync(join(dir, store, name)).size))
    .reduce((a, b) => a + b)
const tagsAt = (dir, at, store = 'region') =>
  prismarine.simplify(prismarine.parseUncompressed(inflated(storedChunks(join(dir, store)).get(at))))

test('the preview says what the peel then does, to the chunk and the byte', async () => {
  const fortress = {
    'minecraft:fortress': { Children: [{ BB: Int32Array.of(40 * 16, 0, 0, 47 * 16, 9, 15) }] },
  }
  const special = [
    chunk(31, 0, 100),
    chunk(40, 0, 20, { structures: { starts: fortress } }),
    external(chunk(50, 0)),
    chunk(70, 0, 7),
    chunk(80, 0, 500),
    chunk(90, 0, 30),
  ]
  const world = makeWorld([HOME, ...row(20, 100, 0)], {
    ...regionFiles('entities', [external(entityChunk(50, 0)), entityChunk(31, 0)]),
    ...regionFiles('DIM-1/region', row(20, 22, 0)),
    'chunks.protected': '21,0\n',
  })
  // Which leaves dead sectors in the files.
  serverSaves(world, { region: special })
  const area = { minX: 60, maxX: 60, minZ: -Infinity, maxZ: 0 }
  const { ok, preview, history } = await view(world, {
    minInhabited: 5,
    protectedAreas: [{ dimension: 'overworld', area }],
    removeQuery: { text: 'xPos = 80', dir: '.' },
    keepQuery: { text: 'xPos = 90', dir: '.' },
  })
  const { at, ...header } = await preview()
  expect(header).toMatchObject({ minInhabited: 5, refusal: null, pluginAreas: [{ ...area, minZ: null }] })
  const why = async (x, more = '') => {
    const { verdict, reason } = await ok(`GET /api/map/verdict?dimension=world&x=${x}&z=0${more}`)
    return reason ?? verdict
  }
  const reasons = await Promise.all([19, 21, 31, 33, 47, 48, 60, 80].map((x) => why(x)))
  expect(reasons).toEqual([
    'absent',
    'protected',
    'inhabited',
    'margin',
    'structure',
    'goes',
    'protected',
    'goes',
  ])
  expect([await why(47, '&minInhabited=20'), await why(90, '&minInhabited=30')]).toEqual(['goes', 'query'])

  const [before, size] = [chunksAt(world), sizeOf(world)]
  for (const minInhabited of [0, 19, 20, 100]) {
    const { chunks, bytes } = at(minInhabited)
    await ok('POST /api/map/peel', { dimension, minInhabited })
    expect(before.filter((chunk) => !chunksAt(world).includes(chunk)).sort()).toEqual(chunks.sort())
    expect(size - sizeOf(world)).toBe(bytes)
  }
  expect((await history()).changes.map(({ kind, canUndo }) => [kind, canUndo])).toEqual(
    [true, false, false, false].map((canUndo) => ['peel', canUndo]),
  )
  // Nobody has been in the Nether, but the overworld shows that the counter runs.
  expect((await preview('world/DIM-1')).at(0).chunks).toEqual(chunksAt(join(world, 'DIM-1')))
  expect(chunksAt(join(world, 'DIM-1'))).toHaveLength(3)
})

test('a dimension that the peel refuses is refused in the preview too', async () => {
  const { call, preview } = await view(makeWorld(row(20, 25, 0)))
  expect(await preview()).toMatchObject({ refusal: expect.stringContaining('--trust-counter'), regions: [] })
  expect((await call('POST /api/map/peel', { dimension, minInhabited: 0 })).body.error.code).toBe(
    'not-peeled',
  )
})

test('tiles, overlays, queries and CSV; and bad input changes nothing', async () => {
  const world = playedWorld({
    'level.dat': levelDat({ SpawnX: 40, SpawnY: 64, SpawnZ: -1 }),
    'picks.csv': '0;0\n',
    'mine.js': 'throw new Error("ran")',
  })
  const before = fileHashes(world)
  const { call, ok, bytes } = await view(world)
  expect(await ok('GET /api/map/dimensions')).toEqual({
    dimensions: [{ key: 'world', world: 'world', id: 'minecraft:overworld', spawn: { x: 2, z: -1 } }],
    isQueueing: false,
  })
  expect((await ok('GET /api/map/regions?dimension=world')).regions).toEqual([
    { x: 0, z: 0 },
    { x: 1, z: 0 },
  ])
  const png = await bytes('/api/map/tile?dimension=world&x=0&z=0&zoom=4')
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 128])
  const values = await bytes('/api/map/overlay?dimension=world&x=0&z=0&type=InhabitedTime')
  expect([0, 1, 2, 4].map((slot) => values.readDoubleLE(slot * 8))).toEqual([900, 5, 0, Number.NaN])

  const { selection, chunks } = await ok('POST /api/map/select', { dimension, query: 'InhabitedTime > 0' })
  expect([chunks, await ok('POST /api/map/to-csv', { selection })]).toEqual([
    2,
    { csv: '0;0;0;0\n0;0;1;0\n' },
  ])
  expect((await ok('POST /api/map/select', { dimension, query: 'xPos = 32', radius: 1 })).chunks).toBe(5)
  const base64 = Buffer.from('\uFEFF0;0;0;0\r\n0;0;1;0\r\n', 'utf16le').toString('base64')
  expect(await ok('POST /api/map/from-csv', { base64 })).toEqual({ selection })

  const nested = `${'{"type":"list","value":['.repeat(3000)}${']}'.repeat(3000)}`
  const slots = Buffer.alloc(128, 0xfe).toString('base64')
  const farAway = Array.from({ length: 450 }, (_, at) => ({ x: -50_000 - at, z: -50_000, slots }))
  for (const [route, body, status, code] of [
    ['POST /api/map/to-csv', { selection: { regions: farAway } }, 400, 'bad-selection'],
    ['GET /api/map/tile?dimension=world&x=9&z=0&zoom=1', undefined, 404, 'not-found'],
    ['GET /api/map/tile?dimension=world&x=0&z=0&zoom=3', undefined, 400, 'bad-zoom'],
    ['GET /api/map/tile?dimension=world&x=&z=0&zoom=1', undefined, 400, 'bad-input'],
    ['GET /api/map/regions?dimension=world/..', undefined, 400, 'no-dimension'],
    ['GET /api/map/overlay?dimension=world&x=0&z=0&type=Script&data=mine.js', undefined, 400, 'bad-input'],
    ['GET /api/map/chunk?dimension=world&x=9&z=9', undefined, 404, 'not-found'],
    ['POST /api/map/select', { dimension, query: `Custom = "${join(world, 'mine.js')}"` }, 400, 'bad-query'],
    [
      'POST /api/map/select',
      { dimension, query: `!(Selection = "${join(world, 'picks.csv')}")` },
      400,
      'bad-query',
    ],
    ['POST /api/map/from-csv', { base64: btoa('0;0\nspawn\n') }, 400, 'bad-selection'],
    ['POST /api/map/protect', { dimension, selection: { isInverted: true, regions: [] } }, 400, 'bad-input'],
    ['POST /api/map/delete', { dimension }, 400, 'bad-input'],
    ['POST /api/map/delete', { dimension, selection, dryrun: true }, 400, 'bad-input'],
    ['POST /api/map/export', { dimension, selection, output: 'elsewhere' }, 400, 'bad-input'],
    ['POST /api/map/paste', { dimension, selection, offset: { x: 0, z: 0 } }, 400, 'no-offset'],
    [
      'POST /api/map/chunk',
      `{"dimension":"world","x":0,"z":0,"edits":[{"store":"region","path":["a"],"was":null,"value":${nested}}]}`,
      400,
      'bad-input',
    ],
    ['POST /api/world/undo', { id: 'none' }, 409, 'cannot-undo'],
    ['POST /api/world/cancel', { id: 'none' }, 404, 'not-queued'],
  ]) {
    const answer = await call(route, body)
    expect([route, answer.status, answer.body.error?.code]).toEqual([route, status, code])
  }
  expect(fileHashes(world)).toEqual(before)
})

test('protect, export, paste and delete, each after a dry run; then undo', async () => {
  const world = playedWorld()
  const { call, ok, history } = await view(world)
  const selection = selected([0, 0], [2, 0])
  const { areas } = await ok('POST /api/map/protect', { dimension, selection: selected([0, 0]) })
  expect(areas).toEqual([{ minX: 0, minZ: 0, maxX: 0, maxZ: 0 }])
  expect(await ok('GET /api/map/protected?dimension=world')).toEqual({ areas })
  const change = async (name, more = {}) => {
    const before = fileHashes(dirname(world))
    const trial = await ok(`POST /api/map/${name}`, { dimension, selection, ...more, dryRun: true })
    expect(fileHashes(dirname(world))).toEqual(before)
    const outcome = await ok(`POST /api/map/${name}`, { dimension, selection, ...more })
    expect(outcome).toMatchObject({ ...trial, state: 'done', message: expect.any(String) })
    await history()
    return outcome
  }
  const [, folder] = / to (.*)\.$/.exec((await change('export')).message)
  expect([dirname(folder), chunksAt(folder)]).toEqual([
    join(world, '../.russet/worlds/world/exports'),
    ['0,0', '2,0'],
  ])
  await change('paste', { offset: { x: -5, z: 1 } })
  expect(tagsAt(world, '-5,1')).toMatchObject({ xPos: -5, zPos: 1 })
  const pasted = chunksAt(world)
  expect(await change('delete')).toMatchObject({ chunks: 1, notes: ['Spared, as protected: 1 chunk.'] })
  expect(chunksAt(world)).toEqual(pasted.filter((at) => at !== '2,0'))

  const [last, earlier] = (await history()).changes
  expect(last).toMatchObject({
    description: 'delete 1 chunk in world',
    canUndo: true,
    undoExpiresAt: expect.any(String),
  })
  expect((await call('POST /api/world/undo', { id: earlier.id })).status).toBe(409)
  expect(await ok('POST /api/world/undo', { id: last.id, dryRun: true })).toMatchObject({
    state: 'dry-run',
    chunks: 1,
  })
  const unlock = lockWorlds([openWorld(world)], 'write')
  expect((await call('POST /api/world/undo', { id: last.id })).body.error.code).toBe('world-locked')
  unlock()
  await ok('POST /api/world/undo', { id: last.id })
  expect(chunksAt(world)).toEqual(pasted)
  const { changes, sizes } = await history()
  expect(changes.slice(0, 3)).toMatchObject([
    { kind: 'undo' },
    { isUndone: true, canUndo: false },
    { canUndo: true },
  ])
  expect(sizes.at(-1).bytes).toBe(sizeOf(world) + statSync(join(world, 'poi/r.0.0.mca')).size)
})

test("a chunk's tags are edited all together or not at all", async () => {
  const world = makeWorld(
    [chunk(0, 0, 9, { LastUpdate: 2n ** 62n + 1n })],
    regionFiles('entities', [entityChunk(0, 0)]),
  )
  const { call, ok } = await view(world)
  const tree = await ok('GET /api/map/chunk?dimension=world&x=0&z=0')
  const was = { type: 'long', value: '4611686018427387905' }
  expect([new Map(tree.region.value).get('LastUpdate'), tree.poi]).toEqual([was, null])
  const good = [
    { store: 'region', path: ['LastUpdate'], was, value: { type: 'long', value: '-7' } },
    { store: 'entities', path: ['Entities', 1], was: null, value: '{id: "minecraft:pig"}' },
    {
      store: 'entities',
      path: ['Entities', 0, 'id'],
      was: { type: 'string', value: 'minecraft:cow' },
      value: null,
    },
  ]
  const before = fileHashes(join(world, 'region'))
  for (const [edit, reason] of [
    [{ path: ['xPos'], was: { type: 'int', value: '1' }, value: null }, 'region/xPos: this is no longer'],
    [{ path: ['xPos'], was: null, value: '5' }, 'no longer'],
    [{ path: ['no', 'such'], was: null, value: '5' }, 'no longer'],
    [{ path: ['new'], was: null, value: { type: 'byte', value: '128' } }, 'does not fit'],
    [{ path: ['new'], was: null, value: { type: 'float', value: '1,5' } }, 'does not fit'],
    [{ path: ['sections', 1], was: null, value: '5' }, 'one type'],
  ]) {
    const { body } = await call('POST /api/map/chunk', {
      dimension,
      x: 0,
      z: 0,
      edits: [...good, { store: 'region', ...edit }],
    })
    expect(body.error.message).toContain(reason)
  }
  expect(fileHashes(join(world, 'region'))).toEqual(before)
  await ok('POST /api/map/chunk', { dimension, x: 0, z: 0, edits: good })
  expect(String(tagsAt(world, '0,0').LastUpdate)).toBe('-7')
  expect(tagsAt(world, '0,0', 'entities').Entities).toEqual([{}, { id: 'minecraft:pig' }])
})

test("russet world view prints a link, follows the server's settings and plugins, and has no server routes", async () => {
  const world = playedWorld()
  writeFiles(dirname(world), {
    'russet.yml': 'peel:\n  minInhabited: 5s\nplugins: [./claims.mjs]\n',
    'claims.mjs': `export default { name: 'claims', setup(host) {
      host.on('beforePeel', ({ protect }) => protect('overworld', { minX: 2, maxX: 2, minZ: 0, maxZ: 0 }))
    } }`,
  })
  const viewer = watchProcess([process.execPath, RUSSET, 'world', 'view', world, '--threads', '1'])
  const [, url, token] = await viewer.prints(/(http:\/\/127\.0\.0\.1:\d+)\/#token=(\w+)\n/)
  const { call, preview } = worldClient(url, token)
  expect((await preview()).minInhabited).toBe(100)
  const { body } = await call('POST /api/map/delete', { dimension, selection: selected([2, 0]) })
  expect(body).toMatchObject({ chunks: 0, notes: ['Spared, as protected: 1 chunk.'] })
  expect((await call('POST /api/console', { line: 'list' })).status).toBe(404)
  expect(
    (await call('GET /api/map/dimensions', undefined, { headers: { authorization: undefined } })).status,
  ).toBe(401)
  viewer.signal('SIGINT')
  expect(await viewer.exited).toBe(0)
})
