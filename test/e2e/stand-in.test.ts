// The other end-to-end tests are only as strict as the server they run against.
import { closeSync, openSync } from 'node:fs'
import { join } from 'node:path'
import locks from 'fs-native-extensions'
import { expect, onTestFinished, test } from 'vitest'
import { createServerFolder, HOME_MARKER, standInCommand } from '../../scripts/demo/server-folder.js'
import { joinBot } from '../support/bot.ts'
import { next, startClient } from '../support/minecraft-protocol.ts'
import { startSessionServer } from '../support/session-server.ts'
import { tempDir } from '../support/temp.ts'
import { terrainOf } from '../support/terrain.ts'
import { watchProcess } from '../support/watched-process.ts'

const DONE = /^\[\d\d:\d\d:\d\d\] \[Server thread\/INFO\]: Done \(\d+\.\d{3}s\)! For help, type "help"$/m

test.each(['1.12.2', '1.20.1'])(
  '%s serves its world and adds to InhabitedTime near players',
  async (version) => {
    const { dir, server, port } = await startStandIn(version, { 'level-name': 'my land' })
    const walker = await joinBot(port, version)
    expect(await walker.groundOf(0, 0)).toBe(HOME_MARKER)
    server.type('say good morning')
    await walker.hears('[Server] good morning')
    await walker.bot.waitForTicks(10)
    server.type('stop')

    expect(await walker.ended).toContain('Server closed')
    expect(await server.exited).toBe(0)
    const chunks = terrainOf(join(dir, 'my land'))
    const ticksSpent = chunks.get('0,0').inhabitedTime - 72_000
    expect(ticksSpent).toBeGreaterThan(0)
    expect(chunks.get('2,0').inhabitedTime).toBe(ticksSpent)
    expect(chunks.get('24,0').inhabitedTime).toBe(0)
  },
)

test('it holds the lock of its world, and refuses a world that is locked', async () => {
  const { dir, server } = await startStandIn('1.8.8')
  const lock = openSync(join(dir, 'world/session.lock'), 'r+')
  onTestFinished(() => closeSync(lock))
  expect(locks.tryLock(lock)).toBe(false)
  server.type('stop')
  await server.exited
  expect(locks.tryLock(lock)).toBe(true)

  const second = watchProcess(standInCommand('1.8.8'), { cwd: dir })
  expect(await second.exited).toBe(1)
  expect(second.output()).toContain('already locked')
})

test('in online mode it asks the session host it was given', async () => {
  const profile = { id: '0123456789ab4def8123456789abcdef', name: 'Walker', properties: [] }
  const sessions = await startSessionServer()
  sessions.answer = (response) => response.end(JSON.stringify(profile))
  const flags = ['--session-host', sessions.url]
  const { port } = await startStandIn('1.12.2', { 'online-mode': true }, flags)

  const { uuid } = await next(startClient(port, '1.12.2', { username: 'Walker' }), 'success')
  expect(uuid).toBe('01234567-89ab-4def-8123-456789abcdef')
})

async function startStandIn(version, properties = {}, flags = []) {
  const dir = tempDir()
  await createServerFolder(dir, version, properties)
  const server = watchProcess([...standInCommand(version), '--port', '0', '--nogui', ...flags], { cwd: dir })
  const [, port] = await server.prints(/Starting Minecraft server on 127\.0\.0\.1:(\d+)\n/)
  await server.prints(DONE)
  return { dir, server, port: Number(port) }
}
