import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { russet as runToEnd } from '../support/cli.ts'
import { HAS_JDK } from '../support/java.ts'
import { startServer } from '../support/minecraft-protocol.ts'
import { readyInProcess, runInProcess } from '../support/run-in-process.ts'
import { motdOf, readyIn, runIn, wrappedFolder } from '../support/russet-run.ts'
import { tempDir, writeFiles } from '../support/temp.ts'
import { journal } from '../support/wrapped.ts'

const STARTED = expect.stringMatching(/^start --port \d+ nogui$/)

test('relays the console both ways, and keeps its own commands', async () => {
  const dir = wrappedFolder()
  const russet = await readyIn(dir)
  for (const [line, answer] of [
    ['print Grüße', /^Grüße$/m],
    ['russet status', 'Status: running. Players: none. Next restart: none planned'],
    ['russet restart in 5m\r', 'Restart planned in 5 minutes'],
    ['russet restart cancel', 'The requested restart is cancelled'],
    ['russet restart in 5', 'expected a duration'],
    ['russet dance', "Russet's commands are: russet restart now"],
  ]) {
    russet.type(line)
    await russet.prints(answer)
  }
  russet.type('stop')
  expect(await russet.exited).toBe(0)
  expect(journal(dir)).toEqual([
    STARTED,
    'print Grüße',
    'say The server restarts in 5 minutes',
    'say The restart is cancelled',
    'stop',
  ])
  expect(readFileSync(join(dir, '.russet/logs/russet.log'), 'utf8')).toContain('Shutting down')
})

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])(
  'with no input or output left, %s stops it cleanly',
  async (signal) => {
    const dir = wrappedFolder()
    const russet = runIn(dir)
    russet.child.stdin.end()
    await russet.prints('The server is ready')
    russet.child.stdout.destroy()
    russet.child.stderr.destroy()
    russet.child.kill(signal)
    expect(await russet.exited).toBe(0)
    expect(journal(dir)).toEqual([STARTED, 'stop'])
  },
)

test('stops with a server that was stopped from the game', async () => {
  const russet = await readyIn(wrappedFolder())
  russet.type('exit 0')
  expect(await russet.exited).toBe(0)
})

test('the server list says what the server is doing', async () => {
  const russet = runInProcess(wrappedFolder({ server: { args: ['--slow', '--ignore-stop'] } }))
  await russet.prints('Loading')
  expect(await motdOf(russet)).toBe('The server is starting')
  russet.type('ready')
  await russet.prints('The server is ready')
  russet.type('russet restart now')
  await russet.prints('Restarting')
  expect(await motdOf(russet)).toBe('The server is restarting')
  russet.type('stop')
  russet.type('exit 0')
  expect(await russet.exited).toBe(0)
})

test.each([
  ['online-mode=false', true],
  ['online-mode=false\nserver-ip=127.0.0.1', false],
  ['online-mode=true', false],
])('with %j, warning of an open port is %s', async (properties, warns) => {
  const russet = await readyInProcess(wrappedFolder({}, { 'server.properties': properties }))
  expect(/WARN.*open to the network/.test(russet.output())).toBe(warns)
})

test('remembers the port that Paper overwrites', async () => {
  const dir = wrappedFolder(
    { server: { args: ['--like-paper'] } },
    { 'server.properties': 'server-port=25570' },
  )
  const russet = await readyInProcess(dir)
  russet.type('russet restart now')
  await russet.prints('The server is ready')
  russet.type('stop')
  await russet.exited
  expect(russet.output().match(/server-port back to \d+/g)).toEqual(['server-port back to 25570'])
  rmSync(join(dir, 'russet.yml'))
  runToEnd(['init', dir])
  expect(readFileSync(join(dir, 'russet.yml'), 'utf8')).toContain('listen: 0.0.0.0:25570')
})

test('fronts a server run elsewhere, and leaves it alone', async () => {
  const { port } = await startServer('1.16.5', undefined, { motd: 'Far away' })
  const address = `127.0.0.1:${port}`
  const russet = await readyInProcess(wrappedFolder({ server: { command: undefined, address } }))
  russet.type('russet restart now')
  await russet.prints('cannot restart a server that is run elsewhere')
  expect(await motdOf(russet)).toBe('Far away')
  russet.type('stop')
  expect(await russet.exited).toBe(0)
})

test('a taken port fails before the server is started', async () => {
  const squatter = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void squatter.close())
  await once(squatter, 'listening')
  const dir = wrappedFolder({ listen: `127.0.0.1:${squatter.address().port}` })
  const russet = runIn(dir)
  expect(await russet.exited).toBe(1)
  expect(russet.output()).toContain('the port is in use')
  expect(journal(dir)).toEqual([])
})

test.each([
  [{}, 'russet.yml: no such file; `russet init` writes one'],
  [{ 'russet.yml': '\nlisen: 1' }, 'russet.yml:2: lisen: unknown key; did you mean listen?'],
])('a folder with %j is wrong usage', (files, message) => {
  expect(runToEnd(['run'], { cwd: tempDir(files) })).toMatchObject({
    status: 2,
    stderr: `russet: ${message}\n`,
  })
})

const TINY_SERVER = `import java.nio.file.*; import java.util.*;
public class Tiny {
  public static void main(String[] args) throws Exception {
    Path eula = Paths.get("eula.txt");
    if (!Files.exists(eula)) Files.write(eula, "eula=false".getBytes());
    if (!Files.readAllLines(eula).contains("eula=true")) {
      System.out.println("[12:00:00] [main/INFO]: You need to agree to the EULA in order to run the server.");
      return;
    }
    Files.write(Paths.get("journal.txt"), Arrays.asList(System.getProperty("flavour"), String.join(" ", args)));
    System.out.println("[12:00:00 INFO]: Done (0.1s)! For help, type \\"help\\"");
    for (Scanner console = new Scanner(System.in); !console.nextLine().equals("stop");) {}
  }
}`

test.skipIf(!HAS_JDK)('runs a real jar, once the operator has accepted the EULA', async () => {
  const server = { command: undefined, dir: 'my server', jvmArgs: ['-Dflavour=two words'] }
  const dir = wrappedFolder({ server }, { 'my server/Tiny.java': TINY_SERVER })
  const cwd = join(dir, 'my server')
  execFileSync('javac', ['Tiny.java'], { cwd })
  execFileSync('jar', ['cfe', 'server.jar', 'Tiny', 'Tiny.class'], { cwd })

  const refused = runInProcess(dir)
  expect(await refused.exited).toBe(1)
  expect(refused.output()).toContain('eula.txt: the EULA has not been accepted')
  expect(readFileSync(join(cwd, 'eula.txt'), 'utf8')).toBe('eula=false')

  writeFiles(cwd, { 'eula.txt': 'eula=true' })
  const russet = await readyIn(dir)
  expect(journal(cwd)).toEqual(['two words', expect.stringMatching(/^--port \d+ nogui$/)])
  russet.child.kill('SIGTERM')
  expect(await russet.exited).toBe(0)
})
