import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { RUSSET } from '../support/cli.ts'
import { HAS_JDK } from '../support/java.ts'
import { ALL, PEELED, serverFolder } from '../support/potato-peeler.ts'
import { watchProcess } from '../support/watched-process.ts'

const HAS_SCRIPT = process.platform === 'linux' && spawnSync('script', ['--version']).status === 0

/** Like the real one, it does not start without the world's lock, and it saves when it is told to end. */
const TINY_SERVER = `import java.io.*; import java.util.*;
public class Tiny {
  public static void main(String[] args) throws Exception {
    if (new RandomAccessFile("world/session.lock", "rw").getChannel().tryLock() == null) System.exit(99);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("saved")));
    System.out.println(System.getProperty("flavour") + " " + Arrays.asList(args));
    System.err.println("ready under " + ProcessHandle.current().parent().get().pid());
    Scanner console = new Scanner(System.in);
    if (console.hasNextInt()) System.exit(console.nextInt());
    Thread.sleep(60000);
  }
}`

describe.skipIf(!HAS_JDK)('--server-jar', () => {
  let jar
  beforeAll(() => {
    const cwd = mkdtempSync(join(tmpdir(), 'russet-test-'))
    writeFileSync(join(cwd, 'Tiny.java'), TINY_SERVER)
    execFileSync('javac', ['Tiny.java'], { cwd })
    execFileSync('jar', ['cfe', 'tiny.jar', 'Tiny', 'Tiny.class'], { cwd })
    jar = readFileSync(join(cwd, 'tiny.jar'))
    rmSync(cwd, { recursive: true })
  })

  test('peels, then runs the jar on the same console and returns its status', () => {
    const { run, chunksIn } = serverFolder({ 'my server.jar': jar })
    const args = [
      '-Dflavour=two words',
      '--server-jar',
      'my server.jar',
      '--port',
      '1',
      '--world-dirs',
      'world',
    ]
    const { status, stdout, stderr } = run([...args, 'a b;$c', 'nogui'], { input: '7\n' })
    expect([status, stdout]).toEqual([7, 'two words [--port, 1, a b;$c, nogui]\nsaved\n'])
    expect(stderr).toMatch(/Removed 1 chunk.*ready/s)
    expect(chunksIn()).toEqual(PEELED)
  })

  test.each([
    ['a dimension fails', '--world-dirs world', 'chunks.protected, line 1'],
    ['the whole peel is refused', '--world-dirs world --output-dirs world', 'a world that is being read'],
    ['there is no world', '--nogui', 'there are no --world-dirs'],
  ])('starts the server also when %s', (_, rest, said) => {
    const { run, chunksIn } = serverFolder({ 's.jar': jar, 'world/chunks.protected': 'x' })
    const { status, stderr } = run(`--server-jar s.jar ${rest}`, { input: '0\n' })
    expect([status, chunksIn()]).toEqual([0, ALL])
    expect(stderr).toMatch(new RegExp(`${said}.*ready`, 's'))
  })

  test.each([
    ['SIGINT', 'Russet', 130],
    ['SIGTERM', 'Russet', 143],
    ['SIGHUP', 'Russet', 129],
    ['SIGINT', 'both', 130],
  ])('%s sent to %s lets the server save', async (signal, whom, status) => {
    const options = { cwd: serverFolder({ 's.jar': jar }).dir, detached: true }
    const russet = watchProcess([process.execPath, RUSSET, '--server-jar', 's.jar'], options)
    const pid = Number((await russet.prints(/ready under (\d+)\n/))[1])
    process.kill(whom === 'both' ? -pid : pid, signal)
    expect([await russet.exited, russet.output()]).toEqual([status, expect.stringContaining('saved')])
  })

  test.skipIf(!HAS_SCRIPT)('under nohup, the server outlives a logout', async () => {
    // `script` provides the terminal.
    const env = { ...process.env, SHELL: '/bin/sh', NODE: process.execPath, RUSSET }
    const { dir } = serverFolder({ 's.jar': jar })
    const command = 'exec nohup "$NODE" "$RUSSET" --server-jar s.jar >out.txt'
    const terminal = watchProcess(['script', '-qec', command, '/dev/null'], { cwd: dir, env })
    const output = () => readFileSync(join(dir, 'out.txt'), 'utf8')
    await expect.poll(output, { timeout: 50_000 }).toMatch(/ready under \d+\n/)
    const pid = Number(/ready under (\d+)/.exec(output())[1])
    process.kill(-pid, 'SIGHUP')
    process.kill(pid, 'SIGTERM')
    expect(await terminal.exited).toBe(143)
  })
})

test('a signal during the peel ends it, and the server is not started', async () => {
  const { dir, chunksIn } = serverFolder({ 's.jar': '' })
  // The peel reads these two in turn, and as pipes they hold it in between.
  const pipes = ['chunks.protected', 'chunks.protected.txt'].map((name) => join(dir, 'world', name))
  execFileSync('mkfifo', pipes)
  const args = ['--world-dirs', 'world', '--server-jar', 's.jar']
  const russet = watchProcess([process.execPath, RUSSET, ...args], { cwd: dir })
  await writeFile(pipes[0], '')
  russet.signal('SIGTERM')
  await writeFile(pipes[1], '')
  expect([await russet.exited, chunksIn(), existsSync(join(dir, 'peeler.lrt'))]).toEqual([1, ALL, false])
  expect(russet.output()).toMatch(/Stopped early.*\n$/)
})

test.each([
  ['gone.jar', 'there is no file gone.jar'],
  ['s.jar', 'there is no java on the PATH'],
])('--server-jar %s cannot be started: %s', (name, reason) => {
  const { dir, run } = serverFolder({ 's.jar': '' })
  const { status, stderr } = run(`--server-jar ${name}`, { env: { ...process.env, PATH: dir } })
  expect([status, stderr]).toEqual([1, expect.stringContaining(reason)])
})
