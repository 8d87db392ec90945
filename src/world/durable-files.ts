import { randomBytes } from 'node:crypto'
import {
  chownSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'
import { codeOf, RussetError } from '../codec/errors.ts'
import { renamePatiently } from '../codec/held-files.ts'
import { realPathOf } from '../codec/real-path.ts'
import { syncFolder } from '../codec/sync-folder.ts'

/** Of a file, or of a folder whose files are to be like it. */
export type Access = Pick<Stats, 'uid' | 'gid' | 'mode'>

const readBack = Buffer.allocUnsafeSlow(256 * 1024)

/** Creates a file with the owner and mode of `model`, and returns once it is on the disk and reads back right. */
export function writeDurably(path: string, parts: Uint8Array[], model: Access): void {
  const file = openSync(path, 'wx+', 0o600)
  try {
    for (const part of parts) writeFileSync(file, part)
    const { uid, gid, mode, size } = fstatSync(file)
    if (uid !== model.uid || gid !== model.gid) giveTo(model, file, path)
    const isFolder = (model.mode & constants.S_IFMT) === constants.S_IFDIR
    const wanted = model.mode & (isFolder ? 0o666 : 0o777)
    // Some file systems have one fixed mode and refuse to be asked even for that.
    if ((mode & 0o777) !== wanted) fchmodSync(file, wanted)
    if (size > 0) fsyncSync(file)
    if (!holds(file, parts)) {
      throw new RussetError('verification-failed', 'it does not read back as written', { place: path })
    }
  } finally {
    closeSync(file)
  }
}

/**
 * A kill leaves the old file or the new. A link is followed, and a file that is there keeps its owner and mode.
 * A new one is like `model`, or else like its folder.
 */
export function replaceFile(path: string, bytes: Uint8Array, model?: Access): void {
  const target = realPathOf(path)
  const access = statSync(target, { throwIfNoEntry: false }) ?? model ?? statSync(dirname(target))
  const staged = `${target}.${randomBytes(6).toString('hex')}.russet-tmp`
  try {
    writeDurably(staged, [bytes], access)
    renamePatiently(staged, target)
  } finally {
    rmSync(staged, { force: true })
  }
  syncFolder(dirname(target))
}

/**
 * Creates missing folders, open to nobody whom `model` shuts out. Root hands them to its owner, so that the
 * server's own user can go on using them.
 */
export function makeFolder(path: string, model: Access): void {
  if (existsSync(path)) return
  makeFolder(dirname(path), model)
  mkdirSync(path, { recursive: true, mode: (model.mode & 0o777) | 0o700 })
  const { uid, gid } = statSync(path)
  if (process.getuid?.() === 0 && (uid !== model.uid || gid !== model.gid))
    chownSync(path, model.uid, model.gid)
  syncFolder(dirname(path))
}

function holds(file: number, parts: Uint8Array[]): boolean {
  let start = 0
  for (const part of parts) {
    for (let at = 0; at < part.length; ) {
      const count = readSync(file, readBack, 0, Math.min(readBack.length, part.length - at), start + at)
      if (count === 0 || readBack.compare(part, at, at + count, 0, count) !== 0) return false
      at += count
    }
    start += part.length
  }
  return true
}

function giveTo({ uid, gid, mode }: Access, file: number, place: string): void {
  try {
    fchownSync(file, uid, gid)
  } catch (cause) {
    if (codeOf(cause) === 'ENOSPC' || codeOf(cause) === 'EDQUOT') throw cause
    const isOwn = uid === process.getuid?.()
    const groupMatters = ((mode >> 3) & 6) !== (mode & 6)
    if (isOwn && !groupMatters) return
    const reason = `it cannot be given to user ${uid} and group ${gid}; run Russet as the world's owner`
    throw new RussetError('cannot-keep-owner', reason, { place, cause })
  }
}
