import { spawn } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { readyIn, runIn, wrappedFolder } from '../support/russet-run.ts'
import { eventually, isAlive, journal } from '../support/wrapped.ts'

const stateFile = (dir) => join(dir, '.russet/state.json')
const recordIn = (dir) => JSON.parse(readFileSync(stateFile(dir), 'utf8')).running

async function killedRusset(server) {
  const dir = wrappedFolder({ server })
  await readyIn(dir)
  const record = recordIn(dir)
  process.kill(record.russet.pid, 'SIGKILL')
  await eventually(() => expect(isAlive(record.russet.pid)).toBe(false))
  return { dir, record }
}

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test('the server ends with a killed Russet, and a stranger with its id is left alone', async () => {
    const { dir, record } = await killedRusset()
    await eventually(() => expect(isAlive(record.group)).toBe(false))
    const stranger = spawn('sleep', ['60'], { detached: true })
    onTestFinished(() => void stranger.kill())
    const running = { ...record, group: stranger.pid, russet: { ...record.russet, pid: stranger.pid } }
    writeFileSync(stateFile(dir), JSON.stringify({ version: 1, running }))
    await readyIn(dir)
    expect(isAlive(stranger.pid)).toBe(true)
  })

  test('a server that lingers is ended before the next one starts', async () => {
    const { dir, record } = await killedRusset({ args: ['--ignore-sigterm'], stopTimeout: '1s' })
    await eventually(() => expect(journal(dir)).toContain('SIGTERM'))
    await readyIn(dir)
    expect(isAlive(record.group)).toBe(false)
    expect(journal(dir).map((line) => line.split(' ')[0])).toEqual(['start', 'SIGTERM', 'SIGTERM', 'start'])
  })

  test('a second Russet leaves the server of the first alone', async () => {
    const dir = wrappedFolder()
    await readyIn(dir)
    const record = recordIn(dir)
    await runIn(dir).prints(`process ${record.russet.pid}. is running this server`)
    expect(isAlive(record.group)).toBe(true)
    expect(recordIn(dir)).toEqual(record)
  })
})
