import {
  chmodSync,
  existsSync,
  lchownSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  type Stats,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { dirname, join, posix } from 'node:path'
import { messageOf, RussetError, UsageError } from '../codec/errors.ts'
import { realPathOf } from '../codec/real-path.ts'
import { printable } from '../codec/wording.ts'
import { type Files, refuseOverwrite, type WriteOptions } from './layer.ts'
import { sizeGuard } from './limits.ts'
import { isPortable, META } from './names.ts'
import type { DataPack } from './pack.ts'
import { recover, replace } from './replace.ts'
import { zipOf } from './zip.ts'

/** Flushes overlap, which is most of the time that a save takes. */
const FILES_AT_ONCE = 32

/** Writes a zip if the path ends in `.zip`, and else a folder: all of it, or nothing. */
export async function savePack(pack: DataPack, path: string, options: WriteOptions = {}): Promise<void> {
  const files = checkedFiles(pack)
  const isZip = /\.zip$/i.test(path)
  try {
    const target = realPathOf(path)
    recover(target)
    refuseTarget(target, isZip, options)
    const made = mkdirSync(dirname(target), { recursive: true })
    if (made) handOver(made, statSync(dirname(made)))
    await replace(target, async (staged) => {
      if (isZip) await writeLike(target, staged, zipOf(files))
      else await writeFolder(files, staged, target)
      handOver(staged, statSync(existsSync(target) ? target : dirname(target)))
    })
  } catch (cause) {
    if (cause instanceof RussetError) throw cause
    const reason = `it cannot be written (${printable(messageOf(cause))})`
    throw new RussetError('cannot-write', reason, { place: path, cause })
  }
}

function checkedFiles(pack: DataPack): Files {
  const files: Files = new Map(pack.paths().map((path) => [path, pack.getFile(path)!]))
  const count = sizeGuard()
  for (const [path, bytes] of files) {
    count(bytes.length)
    for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder)) {
      if (!files.has(folder)) continue
      throw new RussetError('unsafe-path', 'it is both a file and a folder', { place: printable(folder) })
    }
  }
  return files
}

function refuseTarget(target: string, isZip: boolean, options: WriteOptions): void {
  if (!existsSync(target)) return
  const isFolder = statSync(target).isDirectory()
  const names = isFolder ? readdirSync(target) : undefined
  if (!isZip && names?.every((name) => name === '.git')) return
  // A slip of the hand must not replace a world or a home folder.
  if (isZip ? isFolder : !names?.includes(META) || names.includes('level.dat')) {
    const reason = `it exists and is not a pack's ${isZip ? 'zip' : 'folder'}, so it is never overwritten`
    throw new UsageError('not-a-pack', reason, { place: target })
  }
  refuseOverwrite(true, target, options)
}

async function writeFolder(files: Files, staged: string, old: string): Promise<void> {
  const write = async ([path, bytes]: [string, Uint8Array]) => {
    if (process.platform === 'win32' && !isPortable(path)) {
      throw new RussetError('unsafe-path', 'Windows cannot hold this name', { place: printable(path) })
    }
    mkdirSync(dirname(join(staged, path)), { recursive: true })
    await writeLike(join(old, path), join(staged, path), bytes)
  }
  for (const left = [...files]; left.length > 0; ) {
    // All must have ended before a failure clears the folder away.
    const results = await Promise.allSettled(left.splice(0, FILES_AT_ONCE).map(write))
    for (const result of results) if (result.status === 'rejected') throw result.reason
  }
  const git = join(old, '.git')
  if (existsSync(git)) carryOver(git, join(staged, '.git'))
  if (existsSync(old)) chmodSync(staged, statSync(old).mode)
}

/** By hard links, since a power cut could take copies that are not on the disk yet, once the originals are gone. */
function carryOver(from: string, to: string): void {
  const stats = lstatSync(from)
  if (stats.isSymbolicLink()) symlinkSync(readlinkSync(from), to)
  else if (stats.isDirectory()) {
    mkdirSync(to)
    for (const name of readdirSync(from)) carryOver(join(from, name), join(to, name))
    chmodSync(to, stats.mode)
  } else if (stats.isFile()) {
    try {
      linkSync(from, to)
    } catch {
      // Not every file system has them.
      writeFileSync(to, readFileSync(from), { flush: true, mode: stats.mode })
    }
  }
}

/** With the mode of `old`. It must be new, so that names differing only in case cannot overwrite each other. */
async function writeLike(old: string, path: string, bytes: Uint8Array): Promise<void> {
  await writeFile(path, bytes, { flag: 'wx', flush: true })
  if (existsSync(old) && statSync(old).isFile()) chmodSync(path, statSync(old).mode & 0o777)
}

/** What root writes goes to the owner of the place, so that the server's own user can go on using it. */
function handOver(path: string, owner: Stats): void {
  if (process.getuid?.() !== 0 || owner.uid === 0) return
  if (lstatSync(path).isDirectory()) for (const name of readdirSync(path)) handOver(join(path, name), owner)
  lchownSync(path, owner.uid, owner.gid)
}
