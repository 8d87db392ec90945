import { describe, expect, test } from 'vitest'
import { runHook } from '../../src/app/hook.ts'
import { tempDir } from '../support/temp.ts'
import { eventually, isAlive, recordingLog } from '../support/wrapped.ts'

function start(command, options) {
  const log = recordingLog()
  const abort = new AbortController()
  const dir = tempDir({ 'not-executable.sh': '' })
  const hook = { name: 'hook', command, dir, timeout: 60_000, grace: 50, ...options }
  return { done: runHook(hook, log, abort.signal), lines: log.lines, abort, dir }
}

describe.skipIf(process.platform === 'win32')('a hook', () => {
  test('gets its arguments as written, in the given folder, and has its output logged', async () => {
    const { done, lines, dir } = start(['sh', '-c', 'pwd; cat; printf %s "$1" >&2', 'sh', '$HOME; "ü" *'])
    await done
    expect(lines.toSorted()).toEqual(['Running hook', 'hook: $HOME; "ü" *', `hook: ${dir}`])
  })

  test('lasts until what it has put in the background is done', async () => {
    const { done, lines } = start(['sh', '-c', '(sleep 0.1; echo copied) &'])
    await done
    expect(lines).toContain('hook: copied')
  })

  test.each([
    [['sh', '-c', 'exit 3'], 'hook failed: it exited with status 3'],
    [['sh', '-c', 'kill -9 $$'], 'it was ended by SIGKILL'],
    [['./missing.sh'], './missing.sh was not found'],
    [['./not-executable.sh'], 'is not executable'],
  ])('fails: %j', async (command, message) => {
    await expect(start(command).done).rejects.toThrow(message)
  })

  test('fails after its time, even if it then exits with status 0', async () => {
    const { done } = start(['sh', '-c', 'trap "exit 0" TERM; sleep 60 & wait'], { timeout: 100 })
    await expect(done).rejects.toThrow('took longer than hooks.timeout')
  })

  test('is ended by an abort with all it has started, though they ignore SIGTERM', async () => {
    const { done, lines, abort } = start(['sh', '-c', 'trap "" TERM; sleep 60 & echo $!; wait'])
    await eventually(() => expect(lines).toHaveLength(2))
    const pid = Number(lines[1].split(' ')[1])
    expect(isAlive(pid)).toBe(true)
    abort.abort()
    await expect(done).rejects.toThrow('aborted')
    await eventually(() => expect(isAlive(pid)).toBe(false))
  })
})
