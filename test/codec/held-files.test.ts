import { renameSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { renamePatiently } from '../../src/codec/held-files.ts'

vi.mock('node:fs')

function attemptsOn(platform, codes) {
  vi.stubGlobal('process', Object.create(process, { platform: { value: platform } }))
  const wait = vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out')
  onTestFinished(() => {
    vi.unstubAllGlobals()
    wait.mockRestore()
  })
  let attempts = 0
  renameSync.mockImplementation(() => {
    const code = codes[attempts++]
    if (code) throw Object.assign(new Error(code), { code })
  })
  try {
    renamePatiently('a', 'b')
    return [attempts]
  } catch ({ code }) {
    return [attempts, code]
  }
}

test.each([
  ['win32', ['EPERM', 'EBUSY'], [3]],
  ['win32', Array(100).fill('EBUSY'), [9, 'EBUSY']],
  ['win32', ['ENOSPC'], [1, 'ENOSPC']],
  ['linux', ['EPERM'], [1, 'EPERM']],
])('a rename is tried again only while Windows holds the file (%#)', (platform, codes, outcome) => {
  expect(attemptsOn(platform, codes)).toEqual(outcome)
})
