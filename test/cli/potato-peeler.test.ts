import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { openWorld } from '../../src/world/layout.ts'
import { lockWorlds } from '../../src/world/lock.ts'
import { RUSSET } from '../support/cli.ts'
import { ALL, PEELED, serverFolder, world } from '../support/potato-peeler.ts'
import { watchProcess } from '../support/watched-process.ts'

describe('peeling', () => {
  test('has the guards, and can be undone', () => {
    const { run, chunksIn } = serverFolder(world('world_nether', 'DIM-1'))
    expect(run('--world-dirs world,world_nether --threads-num 1000')).toMatchObject({ status: 0, stdout: '' })
    expect([chunksIn(), chunksIn('world_nether/DIM-1')]).toEqual([PEELED, PEELED])
    expect(run('undo world').status).toBe(0)
    expect(chunksIn()).toEqual(ALL)
  })

  test("takes Russet's flags too", async () => {
    const { runHere, chunksIn } = serverFolder()
    const { stdout } = await runHere('--exact --min-inhabited 50 --no-undo --json --world-dirs=world')
    expect(JSON.parse(stdout)).toMatchObject({ chunksRemoved: 3, bytesFreedLater: 0 })
    expect(chunksIn()).toEqual(['0,0'])
  })

  test('takes the settings of --config', async () => {
    const { runHere, chunksIn } = serverFolder({ 'mine.yml': 'peel:\n  margin: 10' })
    expect((await runHere('--world-dirs world --config mine.yml')).status).toBe(0)
    expect(chunksIn()).toEqual(ALL)
  })

  test('a missing world is a warning, and the others keep their output folders', async () => {
    const { dir, runHere, chunksIn } = serverFolder()
    const { status, stderr } = await runHere('--world-dirs gone,world --output-dirs a,b')
    expect(stderr).toMatch(/\[WARNING\] A world is skipped: .*gone: there is no such folder/)
    expect([status, chunksIn(), chunksIn('b'), existsSync(join(dir, 'a'))]).toEqual([0, ALL, PEELED, false])
  })

  test.each([
    ['a bad protected line', { ...world('bad'), 'bad/chunks.protected': 'x' }, 'chunks.protected, line 1'],
    ['a foreign format', { 'bad/db/CURRENT': '' }, 'Bedrock'],
  ])('%s gives status 1, and the other world is peeled', async (_, files, cause) => {
    const { runHere, chunksIn } = serverFolder(files)
    expect(await runHere('--world-dirs bad,world')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(cause),
    })
    expect(chunksIn()).toEqual(PEELED)
  })

  test('a world in use is refused', () => {
    const { dir, run, chunksIn } = serverFolder()
    onTestFinished(lockWorlds([openWorld(join(dir, 'world'))], 'write'))
    expect(run('--world-dirs world')).toMatchObject({ status: 1, stderr: expect.stringContaining('in use') })
    expect([chunksIn(), existsSync(join(dir, 'peeler.lrt'))]).toEqual([ALL, false])
  })
})

describe('the cool-down', () => {
  const secondsAgo = (seconds) => String(Math.floor(Date.now() / 1000) - seconds)

  test('starts with a peel, in the form that PotatoPeeler reads', async () => {
    const { dir, runHere } = serverFolder()
    const before = Number(secondsAgo(0))
    await runHere('--world-dirs world')
    const text = readFileSync(join(dir, 'peeler.lrt'), 'utf8')
    expect(text).toBe(String(Number(text)))
    expect(Number(text)).toBeGreaterThanOrEqual(before)
    expect(Number(text)).toBeLessThanOrEqual(Number(secondsAgo(0)))
  })

  test.each(['world --dry-run', 'world --skip-peeler', 'gone'])(
    'is not started by --world-dirs %s',
    async (rest) => {
      const { dir, runHere, chunksIn } = serverFolder()
      expect((await runHere(`--world-dirs ${rest}`)).status).toBe(0)
      expect([chunksIn(), existsSync(join(dir, 'peeler.lrt'))]).toEqual([ALL, false])
    },
  )

  test.each([
    ['within it', secondsAgo(3000), '60', ALL, /cool-down has \d+ minutes/],
    ['within it, saved by an editor', `\ufeff${secondsAgo(3000)}\r\n`, '60', ALL, /cool-down has/],
    ['before it', secondsAgo(3601), '60', PEELED, /Removed 1 chunk/],
    ['now, without one', secondsAgo(-30), '0', PEELED, /Removed 1 chunk/],
    ['in the future', secondsAgo(-90_000), '60', PEELED, /peeler.lrt is ignored: its time is in the future/],
    ['that is no number', 'soon', '60', PEELED, /peeler.lrt is ignored: .* not "soon"/],
  ])('a last run %s', async (_, lastRun, minutes, left, said) => {
    const { runHere, chunksIn } = serverFolder({ 'peeler.lrt': lastRun })
    const { status, stderr } = await runHere(`--cool-down ${minutes} --world-dirs world`)
    expect([status, chunksIn(), stderr]).toEqual([0, left, expect.stringMatching(said)])
  })
})

describe('a threshold above 200 ticks', () => {
  const NO_WAITING = `const timers = require('node:timers/promises')
    timers.setTimeout = async (time) => process.stdout.write('waited ' + time + '\\n')
    require('node:module').syncBuiltinESMExports()`

  test.each([
    ['200', false, '', ['0,0', '1,0']],
    ['201', true, 'waited 20000\n', ['0,0', '1,0']],
    ['201 --dry-run', true, '', ALL],
    ['201 --skip-peeler', true, '', ALL],
  ])('--min-inhabited %s', (rest, warns, waited, left) => {
    const { run, chunksIn } = serverFolder({ 'clock.cjs': NO_WAITING })
    const env = { ...process.env, NODE_OPTIONS: '--require ./clock.cjs' }
    const { stdout, stderr } = run(`--world-dirs world --min-inhabited ${rest}`, { env })
    expect([stderr.includes('above 200 ticks'), stdout, chunksIn()]).toEqual([warns, waited, left])
  })

  test('can be called off during the pause', async () => {
    const { dir, chunksIn } = serverFolder()
    const args = ['--world-dirs', 'world', '--min-inhabited', '1m']
    const russet = watchProcess([process.execPath, RUSSET, ...args], { cwd: dir })
    await russet.prints('begins in 20 seconds')
    russet.signal('SIGINT')
    expect([await russet.exited, chunksIn()]).toEqual(['SIGINT', ALL])
  })
})

describe('peeler_logs', () => {
  const logsIn = (dir) =>
    readdirSync(join(dir, 'peeler_logs')).map((name) => readFileSync(join(dir, 'peeler_logs', name), 'utf8'))

  test('adds what the console shows to peeler_0.log', async () => {
    const { dir, runHere } = serverFolder({ 'peeler_logs/peeler_0.log': 'earlier\n' })
    const { stderr } = await runHere('--verbose --max-log-size 0 --world-dirs world,new\nline')
    expect(logsIn(dir)).toEqual([`earlier\n${stderr}`])
    expect(stderr).toMatch(/^(\[Russet\] \[\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\] \[(FINE|INFO|WARNING)\] .*\n)+$/)
    expect(stderr).toContain('[FINE]')
    expect((await runHere('--skip-peeler')).stderr).not.toContain('[FINE]')
  })

  test.each([
    [1, ['d']],
    [3, ['d', 'c', 'b']],
  ])('rotates through %i files', async (count, newestFirst) => {
    const { dir, runHere } = serverFolder()
    await runHere(`--world-dirs a,b,c,d --max-log-size 10 --retain-log-files ${count}`)
    expect(logsIn(dir).map((text) => /(\w): there is no such/.exec(text)[1])).toEqual(newestFirst)
  })

  test('files that cannot be written stop nothing', async () => {
    const { runHere, chunksIn } = serverFolder({ peeler_logs: 'a file', 'peeler.lrt/a folder': '' })
    const { status, stderr } = await runHere('--world-dirs world --cool-down 5')
    expect([status, chunksIn()]).toEqual([0, PEELED])
    expect(stderr.match(/log file cannot be written|cool-down cannot be started/g)).toHaveLength(2)
  })
})
