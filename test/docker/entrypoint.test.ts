import { spawnSync } from 'node:child_process'
import { chmodSync, readdirSync, readFileSync } from 'node:fs'
import { delimiter, join, resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { RUSSET } from '../support/cli.ts'
import { tempDir } from '../support/temp.ts'
import { watchProcess } from '../support/watched-process.ts'
import { FAKE_SERVER } from '../support/wrapped.ts'

const ENTRYPOINT = resolve('docker/entrypoint.sh')
const HEALTH_CHECK = JSON.parse(
  /^HEALTHCHECK .* CMD (.*)/m.exec(readFileSync('docker/Dockerfile', 'utf8'))[1],
)
const JAR = { 'paper-1.21.4.jar': '', 'server.properties': 'online-mode=false\nserver-ip=127.0.0.1\n' }
const DONE = `echo '[12:00:00] [Server thread/INFO]: Done (0.1s)! For help, type "help"'`

/** The image's PATH and working folder, with a script in Java's place. */
function container(files, java = `exec "${FAKE_SERVER.join('" "')}" "$@"`) {
  const scripts = { russet: `exec "${process.execPath}" "${RUSSET}" "$@"`, java }
  const bin = tempDir(
    Object.fromEntries(Object.entries(scripts).map(([name, it]) => [name, `#!/bin/sh\n${it}\n`])),
  )
  for (const name of Object.keys(scripts)) chmodSync(join(bin, name), 0o755)
  const cwd = tempDir(files)
  const env = {
    PATH: bin + delimiter + process.env.PATH,
    RUSSET_LISTEN: '127.0.0.1:0',
    RUSSET_ADMIN_LISTEN: '127.0.0.1:0',
    RUSSET_PROXY_SESSION_SERVER: 'http://127.0.0.1:1',
  }
  return {
    start: (...args) => watchProcess([ENTRYPOINT, ...args], { cwd, env }),
    health: () => spawnSync(HEALTH_CHECK[0], HEALTH_CHECK.slice(1), { cwd, env }).status,
    read: (file) => readFileSync(join(cwd, file), 'utf8'),
    list: () => readdirSync(cwd),
  }
}

describe.skipIf(process.platform !== 'linux')("the image's entry point", () => {
  test('sets up a folder, is healthy with the server down too, and stops in order on SIGTERM', async () => {
    const { start, health, read } = container(JAR)
    const russet = start('run')
    await russet.prints('The server is ready')
    expect(read('russet.yml')).toContain('jar: paper-1.21.4.jar')
    await expect.poll(russet.output, { timeout: 30_000 }).toMatch('The dashboard is at')
    expect(health()).toBe(0)

    russet.type('russet server stop')
    await expect.poll(() => read('journal.txt'), { timeout: 30_000 }).toMatch(/stop\n$/)
    expect(health()).toBe(0)
    russet.type('russet server start')
    await russet.prints('The server is ready')

    russet.signal('SIGTERM')
    expect(await russet.exited).toBe(0)
    expect(read('journal.txt')).toMatch(/^(start .*\nstop\n){2}$/)
    expect(health()).toBe(1)
  })

  test("leaves the EULA and russet.yml to the operator, and ends with Russet's status", async () => {
    const files = { 'server.jar': '', 'eula.txt': 'eula=false\n', 'russet.yml': 'proxy: { mode: relay }\n' }
    const refusal = 'You need to agree to the EULA in order to run the server.'
    const { start, read } = container(files, `echo '[12:00:00] [ServerMain/INFO]: ${refusal}'`)
    const russet = start('run')
    expect(await russet.exited).toBe(1)
    expect(russet.output()).toContain('if you agree, set eula=true')
    for (const [name, text] of Object.entries(files)) expect(read(name)).toBe(text)
  })

  test('outlasts a killed Russet until the server has saved', async () => {
    const server = `trap 'sleep 1; echo yes >saved; exit' TERM; echo "Russet is $PPID"; ${DONE}; exec >/dev/null 2>&1; sleep 60 & wait`
    const { start, read } = container(JAR, server)
    const russet = start('run')
    const [, pid] = await russet.prints(/Russet is (\d+)/)
    await expect.poll(russet.output, { timeout: 30_000 }).toMatch('The server is ready')
    process.kill(Number(pid), 'SIGKILL')
    expect(await russet.exited).toBe(137)
    expect(read('saved')).toBe('yes\n')
  })

  test('says what an empty folder lacks, and writes nothing', async () => {
    const { start, list } = container({})
    const russet = start('run')
    expect(await russet.exited).toBe(2)
    expect(russet.output()).toContain('put its jar there')
    expect(list()).toEqual([])
  })

  test('passes other commands on', async () => {
    const russet = container({}).start('peel', 'no such world')
    expect(await russet.exited).toBe(2)
    expect(russet.output()).toContain('no such world')
  })
})
