// What a released Russet stored opens in every later one. The samples are as that release wrote them: never edit or
// remake one. A new format gets a new sample, in the folder of its release.
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { testPlugin } from 'russet/plugin/testing'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { parse } from 'yaml'
import keep from '../../plugins/keep.ts'
import maintenance from '../../plugins/maintenance.ts'
import { readWhereabouts } from '../../src/admin/address-file.ts'
import { readToken, tokenFileIn } from '../../src/admin/token.ts'
import { KEYS } from '../../src/app/config/keys.ts'
import { loadConfig } from '../../src/app/config/load.ts'
import { StateFile } from '../../src/app/state-file.ts'
import { inhabitedSince } from '../../src/app/worlds/counters.ts'
import { History } from '../../src/app/worlds/history.ts'
import { ChangeQueue } from '../../src/app/worlds/queue.ts'
import { selectionOf } from '../../src/app/worlds/requests.ts'
import { formatSnbt, parseLosslessJson } from '../../src/nbt/index.ts'
import { indexPathOf, readIndex } from '../../src/peel/scan-index.ts'
import { openWorld } from '../../src/world/layout.ts'
import { listChanges } from '../../src/world/undo.ts'
import { peeled, serverSaves, undo } from '../support/played-world.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { tempDir, writeFiles } from '../support/temp.ts'
import { chunk, chunksAt, dat, makeWorld } from '../support/worlds.ts'
import { eventually } from '../support/wrapped.ts'

const SAMPLES = fileURLToPath(new URL('samples', import.meta.url))
const failOnWarning = (message) => expect.fail(message)

test('each configuration key is set in some sample', () => {
  const files = readdirSync(SAMPLES, { recursive: true }).filter((path) => path.endsWith('.yml'))
  const samples = files.map((path) => parse(readFileSync(join(SAMPLES, path), 'utf8')))
  const isSet = (name) =>
    samples.some((sample) => name.split('.').reduce((section, key) => section?.[key], sample) !== undefined)
  expect(KEYS.map(({ name }) => name).filter((name) => !isSet(name))).toEqual([])
})

describe('what 0.1.0 stored', () => {
  const release = join(SAMPLES, '0.1.0')
  /** Of the world that the samples began with. */
  const original = JSON.parse(readFileSync(join(release, 'original-sha1.json'), 'utf8'))

  /** A path in a copy of a sample, on the day after it was made. */
  function opened(sample, path) {
    vi.setSystemTime('2026-12-22')
    onTestFinished(() => vi.useRealTimers())
    const dir = tempDir()
    cpSync(join(release, sample), dir, { recursive: true })
    return join(dir, path)
  }

  test('undo data: a linked file, packed sectors, external chunks and new files', async () => {
    const world = opened('changed', 'world')
    expect(listChanges(world)).toMatchObject([
      { description: 'peel', state: 'undoable' },
      { description: 'put', state: 'undoable' },
    ])
    expect(await undo(world)).toMatchObject({ errors: [], leftAlone: [] })
    expect(await undo(world)).toMatchObject({ errors: [], leftAlone: [], chunksRestored: 3 })
    expect(fileHashes(world)).toEqual(original)
  })

  test('undo data, when a player has come since', async () => {
    const world = opened('changed', 'world')
    await undo(world)
    serverSaves(world, { region: [chunk(2, 0, 60)] })
    expect(await undo(world)).toMatchObject({ errors: [], leftAlone: [{ x: 2, z: 0 }] })
    expect(chunksAt(world)).toEqual(['0,0', '1,0', '2,0', '3,0', '32,0'])
  })

  test('the old chunks that an undo left alone stay until the change expires', () => {
    const world = opened('left-alone', 'world')
    const [{ id, state }] = listChanges(world)
    expect(state).toBe('undone')
    const kept = join(world, '../.russet/worlds/world/undo', id, 'left-alone')
    expect(chunksAt(openWorld(kept).dimensions[0].dir)).toEqual(['2,0'])
    vi.setSystemTime('2026-12-29')
    expect(listChanges(world)).toMatchObject([{ state: 'expired' }])
  })

  test.for([
    ['world', 'overworld', { code: 'other-world' }],
    ['dimension', 'the_end', { errors: [{ code: 'other-world' }], chunksRestored: 1 }],
  ])('undo data knows the seed of its %s', async ([, name, outcome]) => {
    const world = opened('seeds', 'world')
    const path = `dimensions/minecraft/${name}/data/minecraft/world_gen_settings.dat`
    const own = readFileSync(join(world, path))
    writeFiles(world, { [path]: dat({ data: { seed: 3n } }) })
    expect(await undo(world).catch((error) => error)).toMatchObject(outcome)
    writeFiles(world, { [path]: own })
    expect(await undo(world)).toMatchObject({ errors: [] })
    expect(chunksAt(join(world, 'dimensions/minecraft', name))).toEqual(['0,0', '1,0'])
  })

  test("what was protected in a world whose folder Paper's upgrade has deleted", async () => {
    const world = opened('protected', 'world')
    const nether = join(world, 'dimensions/minecraft/the_nether')
    writeFiles(nether, regionFiles('region', [chunk(-1, 0), chunk(2, 0), chunk(3, 0)]))
    await peeled(world)
    expect(chunksAt(nether)).toEqual(['-1,0', '2,0'])
  })

  test('a peel that was killed between two files is finished and undone', async () => {
    const world = opened('killed', 'world')
    expect(await undo(world)).toMatchObject({ errors: [], chunksRestored: 3 })
    expect(fileHashes(world)).toEqual(original)
  })

  // A later Russet may scan anew in place of reading this index, and then expects it to be empty.
  test('the scan index', async () => {
    const world = openWorld(opened('changed', 'world'))
    const { chunks, ...facts } = (await readIndex(indexPathOf(world, world.dimensions[0]))).get('0.0')
    expect(facts).toMatchObject({ region: { x: 0, z: 0 }, problems: [] })
    expect([...chunks]).toEqual([0, 900, 1_600_000_000, 1, 5, 1_600_000_064])
  })

  test('russet.yml', () => {
    const dir = opened('server', '')
    const load = (name) => loadConfig(join(dir, name), {})
    expect(load('russet.yml')).toMatchObject({
      warnings: [],
      config: {
        listen: { host: '::', port: 25570 },
        server: { jar: join(dir, 'game/paper.jar'), port: 25571, stopTimeout: 90_000 },
        proxy: { mode: 'inspect', identity: 'velocity', onlineMode: true },
        status: { cache: 500 },
        limits: { logins: 800, configurationTimeout: 180_000 },
        restart: { schedule: '30 5 * * 1', waitUntilEmpty: 5_400_000, warnings: [600_000, 30_000] },
        hooks: { afterStop: ['backup', '--all'] },
        peel: {
          minInhabited: 100,
          coolDown: 561_600_000,
          keepPlayers: false,
          keepQuery: { text: '#Entities > 50' },
          dimensions: { the_end: { enabled: false }, the_nether: { minInhabited: 40 } },
        },
        plugins: [{ use: 'where' }, { use: 'keep', config: { quota: 50 } }],
        admin: { listen: { host: '0.0.0.0', port: 25581 }, key: join(dir, 'tls/key.pem') },
      },
    })
    // As `russet init` wrote it. The others set every key, as only an operator would.
    expect(load('init.yml')).toMatchObject({
      warnings: [],
      config: { listen: { port: 25570 }, server: { jar: join(dir, 'paper.jar'), jvmArgs: ['-Xmx4G'] } },
    })
    expect(load('command.yml').config).toMatchObject({
      server: { command: ['sh', 'run.sh'] },
      admin: { listen: 'off' },
    })
    expect(load('address.yml').config.server.address).toEqual({ host: 'game.example.org', port: 25566 })
  })

  test('state.json', () => {
    const state = new StateFile(opened('server', '.russet'), failOnWarning)
    expect(state.originalPort(41000)).toBe(25565)
    expect(state.current).toMatchObject({
      lastPeel: '2026-12-20T04:00:00.000Z',
      unsaved: false,
      running: { group: 4242, russet: { pid: 4241 } },
      aliasKey: '00112233445566778899aabbccddeeff',
    })
  })

  test('the admin token and address', () => {
    const stateDir = opened('server', '.russet')
    const isAlive = vi.spyOn(process, 'kill').mockReturnValue(true)
    onTestFinished(() => isAlive.mockRestore())
    expect(readToken(tokenFileIn(stateDir))).toBe('a-sample-and-no-secret')
    expect(readWhereabouts(stateDir).address).toEqual({ host: '127.0.0.1', port: 25580 })
  })

  test('the queue, with a change of each kind', () => {
    const { waiting, all } = new ChangeQueue(opened('server', '.russet'), failOnWarning)
    expect(all.filter(({ hasBegun }) => hasBegun)).toMatchObject([{ request: { kind: 'peel' } }])
    expect(waiting.map(({ request }) => request)).toMatchObject([
      { kind: 'undo', id: '01797739200000-abcdef' },
      { kind: 'peel-one', dimension: 'world', minInhabited: 100 },
      { kind: 'export', selection: { isInverted: true, regions: [{ x: 1, z: 0 }] } },
      { kind: 'delete' },
      { kind: 'paste', to: 'world/DIM-1', offset: { x: 4, z: -4 }, overwrite: true },
      { kind: 'nbt', edits: [{ path: ['InhabitedTime'], was: { type: 'long', value: '900' }, value: '0' }] },
    ])

    // Chunks 0,0 and 1,0 were chosen when their counters stood at 900 and 5.
    const { selection, counters } = waiting[3].request
    const slots = selectionOf(selection).regions.get('r.0.0.mca')
    const world = makeWorld([chunk(0, 0, 900), chunk(1, 0, 6), chunk(2, 0, 7)])
    expect(inhabitedSince(world, { x: 0, z: 0 }, slots, counters['0.0'])).toEqual([1])
  })

  test('the history', () => {
    expect(new History(opened('server', '.russet'), failOnWarning).content).toMatchObject({
      sizes: [{ time: '2026-12-20T04:00:00.000Z', bytes: 65536 }],
      changes: [{ id: '01797739200000-abcdef', kind: 'peel', chunks: 3, bytesFreed: 28672 }],
    })
  })

  async function kitWithFilesOf(plugin) {
    const kit = await testPlugin(plugin)
    onTestFinished(() => kit.close())
    cpSync(join(release, 'server/.russet/plugins', plugin.name), kit.dataDir, { recursive: true })
    return kit
  }

  test('the claims of keep', async () => {
    expect(await (await kitWithFilesOf(keep)).beforePeel()).toEqual({
      areas: [{ dimension: 'minecraft:overworld', area: { minX: 22, minZ: -5, maxX: 26, maxZ: -1 } }],
    })
  })

  test('the switch of maintenance', async () => {
    const kit = await kitWithFilesOf(maintenance)
    await eventually(async () => expect((await kit.status()).version.name).toBe('Maintenance'))
  })

  test('NBT as lossless JSON', () => {
    const { tag, ...file } = parseLosslessJson(readFileSync(join(release, 'lossless.json'), 'utf8'))
    expect(file).toMatchObject({ name: 'root', compression: 'zlib', endian: 'big' })
    expect(formatSnbt(tag)).toBe(
      '{b:1b,s:2s,i:3,l:9007199254740993L,f:0.5f,d:-0.25d,t:"é",ba:[B;1b],ia:[I;2],la:[L;3L],list:[{}],empty:[]}',
    )
  })
})
