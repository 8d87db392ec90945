import { once } from 'node:events'
import { join } from 'node:path'
import minecraft from 'minecraft-protocol'
import { expect, onTestFinished, test, vi } from 'vitest'
import { loadConfig } from '../../src/app/config/load.ts'
import { runConsoleLine } from '../../src/app/console.ts'
import { Cycle } from '../../src/app/cycle.ts'
import { launchLocalServer } from '../../src/app/local-server.ts'
import { StateFile } from '../../src/app/state-file.ts'
import { wrappedFolder } from '../support/russet-run.ts'
import { writeFiles } from '../support/temp.ts'
import { eventually, recordingLog } from '../support/wrapped.ts'

async function launch(settings, files) {
  const { config } = loadConfig(join(wrappedFolder({ server: settings }, files), 'russet.yml'), {})
  const log = recordingLog()
  const state = new StateFile(config.stateDir, log.warn)
  const server = await launchLocalServer({ config, state, log, onLine: () => {} })
  onTestFinished(async () => {
    server.stop()
    await server.exited
  })
  return { server, log, dir: config.server.dir }
}

test('a server with no ready line is ready when it answers a ping', async () => {
  const listener = minecraft.createServer({ host: '127.0.0.1', port: 0, 'online-mode': false })
  onTestFinished(() => listener.close())
  await once(listener, 'listening')
  const { port } = listener.socketServer.address()
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => void vi.useRealTimers())

  const { server } = await launch({ args: ['--slow'], port })
  vi.advanceTimersByTime(15_000)
  expect(await server.ready).toMatchObject({
    address: { host: '127.0.0.1', port },
    onlineMode: true,
    forwarding: false,
  })
  server.send('ready')
})

test('online mode that is turned on during the start is not relied on', async () => {
  const { server, log, dir } = await launch(
    { args: ['--slow'] },
    { 'server.properties': 'online-mode=false' },
  )
  writeFiles(dir, { 'server.properties': 'online-mode=true' })
  server.send('ready')
  expect(await server.ready).toMatchObject({ onlineMode: false })
  expect(log.lines.join()).toContain('online-mode was turned on while the server started')
})

test('forwarding is assumed when its settings cannot be read', async () => {
  const { server, log } = await launch(
    {},
    { 'spigot.yml': 'settings: [', 'server.properties': 'online-mode=false' },
  )
  expect(await server.ready).toMatchObject({ onlineMode: false, forwarding: true })
  expect(log.lines.join()).toContain('spigot.yml: ')
})

test.each([
  [{ 'start.sh': '' }, true],
  [{}, false],
])('with %j, warning of a restart script is %s', async (files, isWarned) => {
  const spigot = '\uFEFFsettings:\r\n  restart-script: ./start.sh --fast\r\n'
  const { log } = await launch({}, { 'spigot.yml': spigot, ...files })
  expect(log.lines.join().includes('At /restart the server runs ./start.sh.')).toBe(isWarned)
})

test('a line for a console that is not read counts as not sent', async () => {
  const { server, log } = await launch({})
  const cycle = new Cycle({
    clearOrphan: async () => {},
    peeler: { isDue: () => false },
    launch: async () => server,
    proxy: { setAvailability() {} },
    log,
  })
  void cycle.run()
  await eventually(() => expect(cycle.phase).toBe('running'))
  const type = (line) => runConsoleLine({ cycle }, log, line)
  expect([type(`say ${'x'.repeat(4 << 20)}`), type('save-all')]).toEqual([true, false])
  expect(log.lines.at(-1)).toBe('The server is not reading its console')
  await eventually(() => expect(type('save-all')).toBe(true))
})
