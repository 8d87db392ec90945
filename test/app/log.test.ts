import { once } from 'node:events'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { expect, onTestFinished, test, vi } from 'vitest'
import { openLog } from '../../src/app/log.ts'
import { tempDir } from '../support/temp.ts'

const FORGERY = 'Steve\n[12:00:00] INFO: \x1b[2K\u2028{msg} %s'

async function logged(format, files = {}) {
  const stateDir = tempDir(files)
  const terminal = new PassThrough({ encoding: 'utf8' })
  const log = openLog({ log: { level: 'info', format }, stateDir }, terminal)
  log.debug('unwanted')
  log.warn(FORGERY)
  await log.close()
  return { shown: terminal.read(), logs: join(stateDir, 'logs') }
}

test('text from outside stays on its line', async () => {
  const { shown, logs } = await logged('pretty')
  expect(shown.slice(11)).toBe('WARN (russet): Steve\\u000a[12:00:00] INFO: \\u001b[2K\\u2028{msg} %s\n')
  expect(JSON.parse(readFileSync(join(logs, 'russet.log'), 'utf8'))).toMatchObject({
    level: 40,
    msg: FORGERY,
  })
})

test('is JSON on request', async () => {
  expect(JSON.parse((await logged('json')).shown).msg).toBe(FORGERY)
})

test('rotates a full file and drops the oldest', async () => {
  const old = Object.fromEntries([1, 2, 3, 4, 5].map((age) => [`logs/russet.log.${age}`, `age ${age}`]))
  const { logs } = await logged('json', { ...old, 'logs/russet.log': Buffer.alloc(10 << 20) })
  expect(readdirSync(logs)).toHaveLength(6)
  expect(readFileSync(join(logs, 'russet.log.5'), 'utf8')).toBe('age 4')
  expect(JSON.parse(readFileSync(join(logs, 'russet.log'), 'utf8')).msg).toBe(FORGERY)
})

test('goes on without a file', async () => {
  const { shown } = await logged('pretty', { logs: 'a file where the folder should be' })
  expect(shown).toMatch(/Steve.*\n.*The log file cannot be written/)
})

test('takes the file up again a minute after it has failed', async () => {
  vi.useFakeTimers({ toFake: ['performance'] })
  onTestFinished(() => void vi.useRealTimers())
  const stateDir = tempDir({ logs: 'a file where the folder should be' })
  const terminal = new PassThrough()
  const log = openLog({ log: { level: 'info', format: 'json' }, stateDir }, terminal)
  await once(terminal, 'data')
  rmSync(join(stateDir, 'logs'))
  log.info('too soon')
  vi.advanceTimersByTime(60_000)
  log.info('back')
  await log.close()
  expect(JSON.parse(readFileSync(join(stateDir, 'logs/russet.log'), 'utf8')).msg).toBe('back')
})
