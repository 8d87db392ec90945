import { randomBytes } from 'node:crypto'
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { renamePatiently } from '../codec/held-files.ts'
import { decodeTextFile } from '../codec/text-file.ts'

/** What passes unescaped in a header, a subprotocol and a URL. */
const TOKEN = /^[\w.~-]{16,256}$/

export function newToken(): string {
  return randomBytes(32).toString('hex')
}

export function tokenFileIn(stateDir: string): string {
  return join(stateDir, 'admin-token')
}

export function readToken(file: string): string {
  const token = decodeTextFile(readFileSync(file)).trim()
  if (TOKEN.test(token)) return token
  const reason = 'expected 16 to 256 letters, digits or any of - _ . ~; delete the file to get a new token'
  throw new RussetError('bad-token-file', reason, { place: file })
}

/** Makes the token if there is none, and sees to it that only its owner can read it. */
export function ensureToken(file: string, warn: (message: string) => void): string {
  if (!existsSync(file)) writePrivately(file, `${newToken()}\n`)
  if (process.platform !== 'win32' && statSync(file).mode & 0o077) {
    warn(`Other users had access to ${file}. To get a new token, delete it and start Russet again`)
    chmodSync(file, 0o600)
  }
  return readToken(file)
}

/** All at once, and at no moment readable by others. */
export function writePrivately(file: string, text: string): void {
  const draft = `${file}.tmp`
  mkdirSync(dirname(file), { recursive: true })
  rmSync(draft, { force: true })
  writeFileSync(draft, text, { mode: 0o600, flag: 'wx', flush: true })
  renamePatiently(draft, file)
}
