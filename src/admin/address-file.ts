// How `russet status` and its kin find the running Russet, whichever port it got.
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { codeOf, RussetError } from '../codec/errors.ts'
import type { Address } from '../proxy/options.ts'
import { writePrivately } from './token.ts'

export interface Whereabouts {
  address: Address
  /** SHA-256 of the certificate, if there is TLS. */
  fingerprint: string | undefined
}

const VERSION = 1

export function writeWhereabouts(stateDir: string, { address, fingerprint }: Whereabouts): void {
  const contents = { version: VERSION, pid: process.pid, address, fingerprint }
  writePrivately(fileIn(stateDir), `${JSON.stringify(contents, null, 2)}\n`)
}

export function removeWhereabouts(stateDir: string): void {
  rmSync(fileIn(stateDir), { force: true })
}

export function readWhereabouts(stateDir: string): Whereabouts {
  const place = fileIn(stateDir)
  try {
    const { version, pid, address, fingerprint } = JSON.parse(readFileSync(place, 'utf8'))
    if (version !== VERSION || !Number.isInteger(address.port)) throw new Error('unknown format')
    // After a kill the file is still there, and the token must not go to whoever has the port now.
    process.kill(pid, 0)
    return { address, fingerprint }
  } catch (cause) {
    const code = codeOf(cause)
    if (code === 'EACCES')
      throw new RussetError('no-access', 'only the user who runs Russet can read this', { place })
    if (code !== 'ENOENT' && code !== 'ESRCH' && code !== 'EPERM')
      throw new RussetError('bad-address-file', 'it is damaged, or from a newer Russet', { place, cause })
    const reason = 'Russet is not running here, or its admin API is off; --config names another russet.yml'
    throw new RussetError('not-running', reason, { place: stateDir })
  }
}

function fileIn(stateDir: string): string {
  return join(stateDir, 'admin.json')
}
