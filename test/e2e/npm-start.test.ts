import { appendFileSync, chmodSync, existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { HOME_MARKER } from '../../scripts/demo/server-folder.js'
import { joinBot } from '../support/bot.ts'
import { next, startClient } from '../support/minecraft-protocol.ts'
import { portOf } from '../support/russet-run.ts'
import { JAVA_SCRIPT, OFFLINE } from '../support/strict-run.ts'
import { tempDir, writeFiles } from '../support/temp.ts'
import { terrainOf } from '../support/terrain.ts'
import { watchProcess } from '../support/watched-process.ts'

const PROJECT = fileURLToPath(new URL('../..', import.meta.url))

test('the demo does what it prints, and leaves nothing behind', async () => {
  const demo = npmStart([])
  const [, dir] = await demo.prints(/throwaway server in (.+)\n/)
  const [, url, token] = await demo.prints(/Open +(http:\S+)#token=(\w+)/)
  expect((await fetch(`${url}api/status`, { headers: { authorization: `Bearer ${token}` } })).status).toBe(
    200,
  )
  const [, port, version] = await demo.prints(/Join +127\.0\.0\.1:(\d+) with Minecraft Java ([\d.]+)/)
  const [, command] = await demo.prints(/Type +(.+)\n/)
  const walker = await joinBot(Number(port), version)
  expect(await walker.groundOf(0, 0)).toBe(HOME_MARKER)
  const before = terrainOf(join(dir, 'world'))

  demo.type(command)
  // The log and the guide are on different streams, so the first start's "ready" may still be unread.
  await demo.prints(/Restarting the server/)
  await demo.prints(/The server is ready/)
  const after = terrainOf(join(dir, 'world'))
  expect(after.size).toBeLessThan(before.size)
  expect(after.has('0,0')).toBe(true)

  demo.signal('SIGINT')
  await demo.prints(/All dimensions are saved/)
  await demo.exited
  expect(existsSync(dir)).toBe(false)
})

test('a server folder is set up once and then run, from wherever npm was typed', async () => {
  const home = tempDir()
  const dir = join(home, 'my server')
  writeFiles(dir, { ...OFFLINE, 'server.jar': '', 'eula.txt': 'eula=true\n' })
  const env = {
    ...process.env,
    PATH: standInJava() + delimiter + process.env.PATH,
    RUSSET_LISTEN: '127.0.0.1:0',
    RUSSET_ADMIN_LISTEN: '127.0.0.1:0',
  }

  async function runAndJoin() {
    const russet = npmStart(['my server'], { cwd: home, env })
    await russet.prints(/The server is ready/)
    await next(startClient(portOf(russet), '1.16.5'), 'playerJoin')
    russet.signal('SIGINT')
    await russet.prints(/Stopping server/)
    await russet.exited
  }

  await runAndJoin()
  expect(readFileSync(join(dir, 'russet.yml'), 'utf8')).toContain('server.jar')
  appendFileSync(join(dir, 'russet.yml'), '# my own note\n')
  await runAndJoin()
  expect(readFileSync(join(dir, 'russet.yml'), 'utf8')).toContain('# my own note')
})

test.for([
  { args: ['nowhere'], message: 'nowhere is not a folder' },
  { args: ['my', 'server'], message: 'Put quotes around a path that has spaces' },
])('npm start -- $args is wrong usage', async ({ args, message }) => {
  const run = npmStart(args, { cwd: tempDir() })
  expect(await run.exited).toBe(2)
  expect(run.output()).toContain(message)
})

/** `--ignore-scripts` skips the build before the start, which would replace dist under the other tests. */
function npmStart(args, { cwd, env = process.env } = {}) {
  const npm = ['npm', '--prefix', PROJECT, '--ignore-scripts', '--no-update-notifier']
  const offline = { ...env, RUSSET_PROXY_SESSION_SERVER: 'http://127.0.0.1:1' }
  return watchProcess([...npm, 'start', '--', ...args], { detached: true, cwd, env: offline })
}

/** A folder whose `java` is a server. */
function standInJava() {
  const bin = tempDir({ java: JAVA_SCRIPT })
  chmodSync(join(bin, 'java'), 0o755)
  return bin
}
