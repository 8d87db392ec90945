import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createServerFolder } from '../../scripts/demo/server-folder.js'
import { startWorld } from '../support/holding.ts'
import { next, startClient, startServer } from '../support/minecraft-protocol.ts'
import { storedChunks } from '../support/regions.ts'
import { readyInProcess } from '../support/run-in-process.ts'
import { motdOf, portOf, runIn, wrappedFolder } from '../support/russet-run.ts'
import { spawn } from '../support/spawn.ts'
import { writeFiles } from '../support/temp.ts'
import { eventually, isAlive, journal } from '../support/wrapped.ts'

const WILDERNESS = '40,0'
/** As an offline-mode server derives it from the name. */
const NOTCH = { name: 'Notch', uuid: 'b50ad385-829d-3141-a216-7e7d7539ba7f', level: 4 }

const script = (code) => [process.execPath, '-e', code]
const noting = (entry, then = '') => script(`fs.appendFileSync('journal.txt', '${entry}\\n'); ${then}`)
const chunksIn = (dir) => [...storedChunks(join(dir, 'world/region')).keys()]

/** The fake server has the console, and `backend`, in this process, the port. */
const folderAround = (backend, config) =>
  wrappedFolder(
    { server: { port: backend.port }, ...config },
    { 'server.properties': 'online-mode=false\nserver-ip=127.0.0.1' },
  )

test('hooks run between two servers, and a failed backup skips the peel', async () => {
  const afterStop = noting(
    'backup',
    "fs.cpSync('world', fs.readFileSync('target', 'utf8'), { recursive: true })",
  )
  const dir = wrappedFolder({ hooks: { afterStop, beforeStart: noting('prepare') } })
  await createServerFolder(dir, '1.16.5')
  const russet = await readyInProcess(dir)
  russet.type('russet restart now')
  await russet.prints('hooks.afterStop: Error: ENOENT')
  await russet.prints('hooks.afterStop failed: it exited with status 1. No peel this time')
  await russet.prints('The server is ready')
  expect(chunksIn(dir)).toContain(WILDERNESS)

  writeFiles(dir, { target: 'copy/world' })
  russet.type('russet restart now')
  await russet.prints('The server is ready')
  expect(chunksIn(dir)).not.toContain(WILDERNESS)
  expect(chunksIn(join(dir, 'copy'))).toContain(WILDERNESS)
  expect(
    journal(dir)
      .map((line) => line.split(' ')[0])
      .join(' '),
  ).toBe(`prepare start${' stop backup prepare start'.repeat(2)}`)
})

test('a signal ends a hook, and no server is started', async () => {
  const dir = wrappedFolder({
    hooks: { beforeStart: script('console.log(process.pid); setTimeout(() => {}, 6e4)') },
  })
  const russet = runIn(dir)
  const [, pid] = await russet.prints(/hooks.beforeStart: \D*(\d{3,})/)
  russet.signal('SIGTERM')
  expect(await russet.exited).toBe(0)
  expect(isAlive(Number(pid))).toBe(false)
  expect(journal(dir)).toEqual([])
})

test('an empty server sleeps, and only a player on the whitelist wakes it', async () => {
  const dir = wrappedFolder(
    { sleep: { whenEmptyFor: '100ms' } },
    { 'server.properties': 'online-mode=false\nwhite-list=true', 'whitelist.json': JSON.stringify([NOTCH]) },
  )
  const russet = await readyInProcess(dir)
  await russet.prints('goes to sleep')
  await eventually(() => expect(journal(dir)).toContain('stop'))
  expect(await motdOf(russet)).toBe('The server is asleep: join to wake it')
  startClient(portOf(russet), '1.21.4', { username: 'Stranger' })
  await russet.prints('Stranger .* does not wake the server: not on the whitelist')
  expect(journal(dir)).toHaveLength(2)
  startClient(portOf(russet), '1.21.4', { username: 'Notch' })
  await russet.prints('Notch .* wakes the server')
  await russet.prints('The server is ready')
})

test.for(['1.8.8', '1.21.4'])('/russet answers operators alone, in plain text, on %s', async (version) => {
  const backend = await startServer(version)
  const dir = folderAround(backend, { proxy: { trustNames: true }, peel: { enabled: false } })
  writeFiles(dir, { 'ops.json': JSON.stringify([NOTCH]) })
  const russet = await readyInProcess(dir)
  const { client, remote, ask } = await spawn(portOf(russet), backend, 'Notch')
  for (const [line, answer] of [
    ['status', 'Status: running. Players: 1 (Notch). Next restart: none planned'],
    [
      'restart in {"text":1}',
      String.raw`russet restart in: expected a duration such as 30s, 5m, 2h or 7d, not "{\"text\":1}"`,
    ],
    ['restart in 2 days', 'Restart planned in 2 days; "russet restart cancel" calls it off'],
    ['restart cancel', 'The requested restart is cancelled. Next restart: none planned'],
    ['restart postpone 5m', 'No restart is planned'],
  ]) {
    expect(await ask(`/russet ${line}`)).toBe(answer)
  }

  rmSync(join(dir, 'ops.json'))
  client.chat('/russet restart in 1h')
  const { message, command } = await next(remote, version === '1.8.8' ? 'chat' : 'chat_command')
  expect(message ?? `/${command}`).toBe('/russet restart in 1h')
  expect(russet.output()).not.toContain('ran /russet restart in 1h')

  writeFiles(dir, { 'ops.json': JSON.stringify([NOTCH]) })
  client.chat('/russet restart now')
  await russet.prints('Notch ran /russet restart now')
  await russet.prints('The server is ready')
})

test('the player who wakes the server gets in on the same connection', async () => {
  const dir = folderAround(await startWorld('1.16.5'), { sleep: { whenEmptyFor: '100ms' } })
  const russet = await readyInProcess(dir)
  await russet.prints('goes to sleep')
  await next(startClient(portOf(russet), '1.16.5', { username: 'Walker' }), 'login')
  await russet.prints('Walker .* wakes the server')
  russet.type('russet status')
  await russet.prints(/Status: running. Players: 1 \(Walker\)/)
})
