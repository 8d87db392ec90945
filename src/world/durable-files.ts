import {
  chownSync,
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'
import { codeOf, RussetError } from '../codec/errors.ts'

/** Creates a file with the owner and mode of `model`, and returns once its bytes are on the disk. */
export function writeDurably(path: string, bytes: Uint8Array, model: Stats): void {
  const file = openSync(path, 'wx', 0o600)
  try {
    writeFileSync(file, bytes)
    const { uid, gid, mode } = fstatSync(file)
    if (uid !== model.uid || gid !== model.gid) giveTo(model, file, path)
    const wanted = model.mode & (model.isDirectory() ? 0o666 : 0o7777)
    // Some file systems have one fixed mode and refuse to be asked even for that.
    if ((mode & 0o7777) !== wanted) fchmodSync(file, wanted)
    if (bytes.length > 0) fsyncSync(file)
  } finally {
    closeSync(file)
  }
}

/** Makes renames and new names in a folder survive a power cut. */
export function syncFolder(path: string): void {
  if (process.platform === 'win32') return
  const folder = openSync(path, 'r')
  try {
    fsyncSync(folder)
  } catch (error) {
    // Some network file systems cannot flush a folder.
    if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'ENOTSUP') throw error
  } finally {
    closeSync(folder)
  }
}

/** Creates missing folders. Root hands them to `owner`, so that the server's own user can go on using them. */
export function makeFolder(path: string, owner: Stats): void {
  if (existsSync(path)) return
  makeFolder(dirname(path), owner)
  mkdirSync(path, { recursive: true })
  if (process.getuid?.() === 0 && statSync(path).uid !== owner.uid) chownSync(path, owner.uid, owner.gid)
  syncFolder(dirname(path))
}

function giveTo({ uid, gid, mode }: Stats, file: number, place: string): void {
  try {
    fchownSync(file, uid, gid)
  } catch (cause) {
    const isOwn = uid === process.getuid?.()
    const groupMatters = ((mode >> 3) & 6) !== (mode & 6)
    if (isOwn && !groupMatters) return
    const reason = `it cannot be given to user ${uid} and group ${gid}; run Russet as the world's owner`
    throw new RussetError('cannot-keep-owner', reason, { place, cause })
  }
}
