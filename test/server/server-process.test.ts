import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { ServerProcess } from '../../src/server/server-process.ts'
import { HAS_JDK } from '../support/java.ts'
import { tempDir } from '../support/temp.ts'
import { eventually, FAKE_SERVER, isAlive, journal } from '../support/wrapped.ts'

async function start(options = {}) {
  const dir = tempDir({ 'server.jar': '' })
  const lines = []
  const warnings = []
  const server = await ServerProcess.start({
    dir,
    command: FAKE_SERVER,
    jar: `${dir}/server.jar`,
    java: 'java',
    jvmArgs: [],
    args: [],
    port: 1234,
    startTimeout: 50_000,
    stopTimeout: 50_000,
    onLine: (line) => lines.push(line),
    warn: (message) => warnings.push(message),
    ...options,
  })
  onTestFinished(async () => {
    server.send('exit 0')
    await server.exited
  })
  const pid = () => Number(/process (\d+)/.exec(lines.join('\n'))[1])
  return { server, dir, lines, warnings, pid }
}

const NO_SCRIPT = "[12:00:00 INFO]: Startup script './start.sh' does not exist! Stopping server."
const inShell = (script) => ['sh', '-c', script, 'sh', ...FAKE_SERVER]

test('drains both pipes, keeps a command on one line and stops with stop', async () => {
  const { server, dir, lines } = await start({ args: ['--nogui'] })
  await server.ready
  server.send('flood')
  await eventually(() => expect(lines.join('').replace(/[^x]/g, '').length).toBe(2_000_000))
  server.send('say one\nop Mallory')
  server.stop()
  expect(await server.exited).toEqual({ kind: 'stopped' })
  expect(journal(dir)).toEqual(['start --port 1234 --nogui', 'flood', 'say one op Mallory', 'stop'])
})

test('repeats a stop that came too early to be heard', async () => {
  const { server } = await start({ args: ['--slow'] })
  server.stop()
  server.send('ready')
  expect(await server.exited).toEqual({ kind: 'stopped' })
})

test.each([
  [['--ignore-stop'], 'SIGTERM'],
  [['--ignore-stop', '--ignore-sigterm'], 'SIGKILL'],
])('a server under a script with %j is ended with %s', async (args, signal) => {
  const stopTimeout = signal === 'SIGKILL' ? 100 : 3000
  const { server, pid } = await start({ command: inShell('trap : TERM; "$@"; true'), args, stopTimeout })
  await server.ready
  server.stop()
  expect(await server.exited).toEqual({ kind: 'killed', reason: `it had to be ended with ${signal}` })
  expect(isAlive(pid())).toBe(false)
})

test('does not take the end of a script for the end of its server', async () => {
  const { server, pid, warnings } = await start({ command: inShell('"$@" & read line'), stopTimeout: 500 })
  await server.ready
  server.stop()
  expect(await server.exited).toMatchObject({ kind: 'killed' })
  expect(isAlive(pid())).toBe(false)
  expect(warnings[0]).toContain('SIGTERM')
})

test('ends what a script leaves behind unasked', async () => {
  const { server, pid, warnings } = await start({ command: inShell('"$@" & read line'), stopTimeout: 500 })
  await server.ready
  server.send('the script ends at this line')
  expect(await server.exited).toMatchObject({ kind: 'killed' })
  expect(isAlive(pid())).toBe(false)
  expect(warnings[0]).toBe('The server has left processes behind: sending SIGTERM')
})

test.each([
  [
    ['print [12:00:00 ERROR]: The server has stopped responding!', `print ${NO_SCRIPT}`, 'exit 0'],
    'it reported a crash',
  ],
  [['exit 3'], 'it exited with status 3'],
  [
    ['print [12:00:00] [Server thread/ERROR]: Encountered an unexpected exception', 'exit 0'],
    'it reported a crash',
  ],
  [['print You need to agree to the EULA', 'exit 1'], 'it exited with status 1'],
])('%j is a crash', async (commands, reason) => {
  const { server } = await start()
  for (const command of commands) server.send(command)
  expect(await server.exited).toEqual({
    kind: 'crashed',
    reason,
    lastOutput: expect.arrayContaining([expect.stringContaining('Loading')]),
  })
})

test.each([
  [
    'print [12:00:00] [main/INFO]: You need to agree to the EULA in order to run the server.',
    'eula-not-accepted',
  ],
  ['print [12:00:00 WARN]: **** FAILED TO BIND TO PORT!', 'port-taken'],
  ['complain \tjava.lang.UnsupportedClassVersionError: net/minecraft/bundler/Main', 'java-too-old'],
])('%j is a permanent failure', async (command, code) => {
  const { server } = await start({ args: ['--slow'] })
  server.send(command)
  server.send('exit 0')
  expect(await server.exited).toMatchObject({ kind: 'failed', error: { code } })
})

test.each([
  [{ command: undefined, java: 'no-such-java' }, 'java-missing', 'no-such-java: not found; install Java'],
  [{ command: undefined, jar: 'gone.jar' }, 'jar-missing', 'gone.jar: no such file'],
  [{ command: ['./server.jar'] }, 'command-missing', 'not executable'],
  [{ dir: 'no-such-folder' }, 'server-dir-missing', 'no-such-folder: no such folder'],
])('%j cannot start', async (options, code, message) => {
  await expect(start(options)).rejects.toMatchObject({ code, message: expect.stringContaining(message) })
})

test('a start that takes too long is a crash', async () => {
  const { server } = await start({ args: ['--slow'], startTimeout: 50 })
  expect(await server.exited).toMatchObject({
    kind: 'crashed',
    reason: expect.stringContaining('startTimeout'),
  })
})

test('a stop during a hung start does not wait for stopTimeout', async () => {
  const { server } = await start({ args: ['--slow'] })
  vi.useFakeTimers({ toFake: ['setTimeout'] })
  onTestFinished(() => vi.useRealTimers())
  server.stop()
  vi.advanceTimersByTime(20_000)
  vi.useRealTimers()
  expect(await server.exited).toEqual({ kind: 'killed', reason: 'it had to be ended with SIGTERM' })
})

test('a server that comes up after its SIGTERM gets all of stopTimeout to save', async () => {
  const { server, lines, warnings } = await start({ args: ['--slow', '--ignore-sigterm'] })
  await eventually(() => expect(lines).not.toEqual([]))
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => vi.useRealTimers())
  server.stop()
  vi.advanceTimersByTime(20_000)
  server.send('ready')
  await server.ready
  vi.advanceTimersByTime(49_000)
  vi.useRealTimers()
  expect(warnings).toEqual([expect.stringContaining('sending SIGTERM')])
})

test.each([NO_SCRIPT, '[12:00:00 INFO]: Attempting to restart with ./start.sh'])(
  '%j asks for a restart, and a restart script is ended',
  async (line) => {
    const { server, lines } = await start({ command: inShell('"$@"; sleep 60 & echo $!') })
    server.send(`print ${line}`)
    server.send('stop')
    expect(await server.exited).toEqual({ kind: 'restart-requested' })
    expect(isAlive(Number(lines.at(-1)))).toBe(false)
  },
)

test("Paper's demand for a newer Java is passed on", async () => {
  const { server } = await start({ args: ['--slow'] })
  server.send('complain Minecraft 26.1 and newer requires running the server with Java 25 or above.')
  server.send('exit 1')
  expect((await server.exited).error.message).toContain('install Java 25 or later')
})

test.skipIf(!HAS_JDK)('a real Java refuses a jar from a later one', async () => {
  const cwd = tempDir({ 'Main.java': 'class Main { public static void main(String[] args) {} }' })
  execFileSync('javac', ['Main.java'], { cwd })
  const bytes = readFileSync(`${cwd}/Main.class`)
  bytes.writeUInt16BE(143, 6)
  writeFileSync(`${cwd}/Main.class`, bytes)
  execFileSync('jar', ['cfe', 'new.jar', 'Main', 'Main.class'], { cwd })
  const { server } = await start({ command: undefined, jar: `${cwd}/new.jar` })
  expect((await server.exited).error).toMatchObject({
    code: 'java-too-old',
    message: expect.stringContaining('install Java 99 or later'),
  })
})
