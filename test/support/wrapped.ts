import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { vi } from 'vitest'

export const FAKE_SERVER = [process.execPath, fileURLToPath(new URL('fake-server.js', import.meta.url))]

/** What the fake server in `dir` has been started with and told so far. */
export function journal(dir) {
  const file = join(dir, 'journal.txt')
  return existsSync(file) ? readFileSync(file, 'utf8').trimEnd().split('\n') : []
}

export function eventually(check) {
  return vi.waitFor(check, { timeout: 40_000, interval: 10 })
}

export function recordingLog() {
  const lines = []
  const record = (line) => void lines.push(line)
  return { lines, debug: record, info: record, warn: record, error: record }
}

/** A zombie counts as gone: in a container, nobody may be there to reap it. */
export function isAlive(pid) {
  try {
    process.kill(pid, 0)
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
  } catch {
    return false
  }
}
